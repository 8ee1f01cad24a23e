//! What a leaf remembers of how its value was chosen. Only the closed form of a policy has labels.
use lp_oracle::dense::{Digest, Row};

/// How a variable reaches its best value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Approach {
    /// The value itself is best.
    At,
    /// The value lies on a jump, and is to be approached from below.
    JustBelow,
    /// The value lies on a jump, and is to be approached from above.
    JustAbove,
}

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub axis: usize,
    pub value: Row,
    pub approach: Approach,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub tags: Vec<usize>,
    /// The best value of each axis that was maximised over, as a function of those that remain.
    pub settings: Vec<Setting>,
}

impl Label {
    pub fn with_setting(&self, axis: usize, value: &Row, approach: Approach) -> Self {
        let earlier =
            self.settings.iter().map(|old| Setting { value: old.value.with_axis_as(axis, value), ..*old });
        let settings = earlier.chain([Setting { axis, value: value.clone(), approach }]).collect();
        Self { tags: self.tags.clone(), settings }
    }

    /// How many settings are only approached. Between choices of equal worth, the one with fewer wins.
    pub fn approached_settings(&self) -> usize {
        self.settings.iter().filter(|setting| setting.approach != Approach::At).count()
    }

    pub fn support(&self) -> u64 {
        self.settings.iter().fold(0, |mask, setting| mask | setting.value.support())
    }

    pub fn digest(&self, start: Digest) -> Digest {
        self.digest_by(start, Digest::row)
    }

    pub fn digest_by(&self, start: Digest, row: impl Fn(Digest, &Row) -> Digest) -> Digest {
        let start = self.tags.iter().fold(start, |digest, &tag| digest.words(tag as u64, 1));
        let add = |digest: Digest, s: &Setting| row(digest.words(s.axis as u64, s.approach as u64), &s.value);
        self.settings.iter().fold(start, add)
    }
}
