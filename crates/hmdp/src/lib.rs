//! Hybrid Markov decision processes, solved by bounded approximate symbolic dynamic programming.
