//! Errors and warnings on their way to becoming diagnostics.
use crate::{Diagnostic, Source};

/// A stretch of one of the files being read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn remark(self, message: impl Into<String>) -> Remark {
        Remark { span: self, message: message.into() }
    }

    pub fn text(self, sources: &[Source]) -> &str {
        &sources[self.file as usize].text()[self.start as usize..self.end as usize]
    }
}

/// Something to say about a place.
#[derive(Clone, Debug)]
pub(super) struct Remark {
    pub span: Span,
    pub message: String,
}

impl Remark {
    pub fn located(self, sources: &[Source]) -> Diagnostic {
        let Span { file, start, end } = self.span;
        sources[file as usize].diagnostic(start as usize..end as usize, self.message)
    }
}

pub(super) type Result<T> = std::result::Result<T, Remark>;

/// The first few names, for a message.
pub(super) fn some_of(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 4;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{}`", name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
