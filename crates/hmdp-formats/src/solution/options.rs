//! The solver's options and its reason for stopping, under names that stay fixed.
use hmdp::{Accuracy, Backend, Horizon, Options, Side, StopReason, Strategy};
use serde::{Deserialize, Serialize};

/// An enum of the file's that has the same variants as one of the solver's.
macro_rules! mirror {
    ($record:ident, $original:ident, $($variant:ident $(($value:ident))? $({ $($field:ident),* })?),*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub(super) enum $record {
            $($variant $((mirror!(@type $value)))? $({ $($field: f64),* })?),*
        }

        impl From<$record> for $original {
            fn from(record: $record) -> Self {
                match record {
                    $($record::$variant $(($value))? $({ $($field),* })? => Self::$variant $(($value))? $({ $($field),* })?),*
                }
            }
        }

        impl TryFrom<$original> for $record {
            type Error = String;

            fn try_from(original: $original) -> Result<Self, String> {
                $(if let $original::$variant $(($value))? $({ $($field),* })? = original {
                    return Ok(Self::$variant $(($value))? $({ $($field),* })?);
                })*
                Err(format!("this version of the solution file cannot hold {original:?}"))
            }
        }
    };
    (@type $value:ident) => { f64 };
}

mirror!(Stop, StopReason, Horizon, Converged, TimeLimit, MemoryLimit, Interrupted, StageCap, Gap, Stalled);
mirror!(
    AccuracyRecord,
    Accuracy,
    Exact,
    Epsilon(error),
    RelativeEpsilon(error),
    MaxError(error),
    Gap { amount, share }
);
mirror!(StrategyRecord, Strategy, Auto, Pairs, CappedPairs);
mirror!(SideRecord, Side, Both, Lower, Upper);
mirror!(BackendRecord, Backend, Auto, Highs);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a whole number or \"inf\"")]
enum HorizonRecord {
    Steps(usize),
    Infinite(Infinity),
}

#[derive(Serialize, Deserialize)]
enum Infinity {
    #[serde(rename = "inf")]
    Positive,
}

#[derive(Serialize, Deserialize)]
pub(super) struct OptionsRecord {
    horizon: HorizonRecord,
    accuracy: AccuracyRecord,
    merge: StrategyRecord,
    side: SideRecord,
    lp: BackendRecord,
    #[serde(default)]
    from_start: bool,
}

impl TryFrom<&Options> for OptionsRecord {
    type Error = String;

    fn try_from(options: &Options) -> Result<Self, String> {
        Ok(Self {
            horizon: match options.horizon {
                Horizon::Steps(steps) => HorizonRecord::Steps(steps),
                Horizon::Infinite => HorizonRecord::Infinite(Infinity::Positive),
            },
            accuracy: options.accuracy.try_into()?,
            merge: options.strategy.try_into()?,
            side: options.side.try_into()?,
            lp: options.backend.try_into()?,
            from_start: options.from_start,
        })
    }
}

impl From<OptionsRecord> for Options {
    fn from(record: OptionsRecord) -> Self {
        let mut options = Self::default();
        options.horizon = match record.horizon {
            HorizonRecord::Steps(steps) => Horizon::Steps(steps),
            HorizonRecord::Infinite(_) => Horizon::Infinite,
        };
        options.accuracy = record.accuracy.into();
        options.strategy = record.merge.into();
        options.side = record.side.into();
        options.backend = record.lp.into();
        options.from_start = record.from_start;
        options
    }
}
