//! Errors and warnings on their way to becoming diagnostics.
use crate::remedy::Remedy;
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
        Remark { span: self, message: message.into(), remedy: None }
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
    remedy: Option<Remedy>,
}

impl Remark {
    pub fn with_remedy(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    pub fn located(self, sources: &[Source]) -> Diagnostic {
        let Span { file, start, end } = self.span;
        let diagnostic = sources[file as usize].diagnostic(start as usize..end as usize, self.message);
        self.remedy.into_iter().fold(diagnostic, Diagnostic::with_remedy)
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
