//! Files for hybrid MDPs: .cmdp and RDDL models, state tables and solutions.
