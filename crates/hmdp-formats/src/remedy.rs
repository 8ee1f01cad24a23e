//! The options that mend errors, and how the command and the Python package spell them.

/// An option that would mend an error, or answer a warning.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// A range for the variable with this name.
    Bound(String),
    /// A horizon in place of the file's.
    Horizon,
    /// The name of one RDDL instance.
    Instance,
    /// Weighted points in place of continuous noise.
    NoisePoints,
    /// Counting real action fluents in `max-nondef-actions`.
    CountRealActions,
    /// An initial state.
    Start,
    /// Solving only for what the initial state can lead to.
    FromStart,
    /// Solving for more than the initial state can lead to.
    AllStates,
    /// A gap, or another allowance of error.
    ErrorOption,
}

/// How a program's users write its options.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// As the command does: `--max-error 5`.
    Flags,
    /// As Python does: `max_error=5`.
    Keywords,
}

impl Spelling {
    /// The option `name`, such as `max-error`, with a value that is a number or a placeholder.
    pub fn option(self, name: &str, value: impl std::fmt::Display) -> String {
        match self {
            Self::Flags => format!("--{name} {value}"),
            Self::Keywords => format!("{}={value}", name.replace('-', "_")),
        }
    }

    /// The same, with a value that is text.
    pub fn text_option(self, name: &str, value: &str) -> String {
        match self {
            Self::Flags => self.option(name, value),
            Self::Keywords => self.option(name, format_args!("{value:?}")),
        }
    }

    fn switch(self, name: &str) -> String {
        match self {
            Self::Flags => format!("--{name}"),
            Self::Keywords => self.option(name, "True"),
        }
    }

    /// An option that gives a variable something: `flag` after its name, or `keyword` in a dictionary.
    fn setting(self, name: &str, variable: &str, [flag, keyword]: [&str; 2]) -> String {
        let is_plain = variable.chars().all(|letter| letter.is_alphanumeric() || "_-".contains(letter));
        match self {
            Self::Flags if is_plain => self.option(name, format_args!("{variable}={flag}")),
            Self::Flags => self.option(name, format_args!("'{}={flag}'", variable.replace('\'', r"'\''"))),
            Self::Keywords => self.option(name, format_args!("{{{variable:?}: {keyword}}}")),
        }
    }
}

impl Remedy {
    /// A sentence that names the option and says what it does.
    pub fn spelt(&self, how: Spelling) -> String {
        let start = || how.setting("start", "NAME", ["VALUE"; 2]);
        match self {
            Self::Bound(name) => {
                format!("`{}` sets a range", how.setting("bound", name, ["LO..HI", "(LO, HI)"]))
            }
            Self::Horizon => format!(
                "choose `{}`, or `{}` for H steps",
                how.text_option("horizon", "inf"),
                how.option("horizon", "H")
            ),
            Self::Instance => format!("`{}` picks one", how.text_option("instance", "NAME")),
            Self::NoisePoints => {
                format!("`{}` replaces the noise with K weighted points", how.option("noise-points", "K"))
            }
            Self::CountRealActions => {
                format!("`{}` counts as pyRDDLGym does", how.switch("count-real-actions"))
            }
            Self::Start => format!("give each state variable its value with `{}`", start()),
            Self::FromStart => {
                format!("`{}` covers only what the initial state can lead to", how.switch("from-start"))
            }
            Self::AllStates => format!(
                "solve again: from this state with `{}`, or for every state without `{}`, and with `{}` in place of `{}`. A stage with fewer steps to go may cover it already: `{}`",
                start(),
                how.switch("from-start"),
                how.option("max-error", "E"),
                how.text_option("gap", "G"),
                how.option("stage", "N")
            ),
            Self::ErrorOption => format!(
                "`{}` brackets the value at the start, and `{}` bounds the error at every state",
                how.text_option("gap", "1%"),
                how.option("max-error", "E")
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_quoted_where_a_shell_would_misread_it() {
        let spelt = |name: &str, how| Remedy::Bound(name.into()).spelt(how);
        assert_eq!(spelt("x", Spelling::Flags), "`--bound x=LO..HI` sets a range");
        assert_eq!(spelt("level(t1)", Spelling::Flags), "`--bound 'level(t1)=LO..HI'` sets a range");
        assert_eq!(spelt("x", Spelling::Keywords), "`bound={\"x\": (LO, HI)}` sets a range");
    }
}
