//! A picture with the numbers behind it, and ways to put pictures together.

use std::io::Write;
use std::path::Path;

use hmdp_formats::AtomicFile;
use xadd_plot::Picture;
use xadd_plot::draw::{Slice, number};

use crate::Result;

pub struct Figure {
    /// The stem of its files.
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    pub picture: Picture,
    pub table: Table,
}

pub struct Table {
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[&'static str]) -> Self {
        Self { header: header.to_vec(), rows: Vec::new() }
    }

    /// The corners of the pieces of named functions. A function of one variable has no `y`.
    pub fn of_corners<'a>(functions: impl IntoIterator<Item = (String, &'a Slice)>) -> Self {
        let mut table = Self::new(&["function", "piece", "x", "y", "value"]);
        for (name, slice) in functions {
            for (at, piece) in slice.pieces.iter().enumerate() {
                table.rows.extend(slice.heights(piece).map(|([x, y], value)| {
                    let y =
                        if slice.bounds[0][1] < slice.bounds[1][1] { y.to_string() } else { String::new() };
                    vec![name.clone(), at.to_string(), x.to_string(), y, value.to_string()]
                }));
            }
        }
        table
    }
}

impl Figure {
    pub fn save(&self, folder: &Path) -> Result {
        let path = |extension| folder.join(self.name).with_extension(extension);
        let mut csv = csv::Writer::from_writer(Vec::new());
        csv.write_record(&self.table.header)?;
        self.table.rows.iter().try_for_each(|row| csv.write_record(row))?;
        save(&path("csv"), csv.into_inner()?)?;
        save(&path("svg"), self.picture.to_svg())?;
        save(&path("png"), self.picture.to_png()?)
    }
}

pub fn save(path: &Path, contents: impl AsRef<[u8]>) -> Result {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_ref())?;
    Ok(file.commit()?)
}

pub fn percent(share: f64) -> String {
    format!("{}%", number(100.0 * share, 3))
}

/// Pictures side by side, with their tops level.
pub fn row(pictures: impl IntoIterator<Item = Picture>) -> Picture {
    pictures.into_iter().fold(Picture::blank(), |mut all, picture| {
        all.place(picture, [all.size()[0].floor(), 0.0], 1.0);
        all
    })
}

/// Pictures one under another, with their left sides level.
pub fn column(pictures: impl IntoIterator<Item = Picture>) -> Picture {
    pictures.into_iter().fold(Picture::blank(), |mut all, picture| {
        all.place(picture, [0.0, all.size()[1].floor()], 1.0);
        all
    })
}

/// A picture in the middle of a box, and shrunk to it, less a margin at the sides, if it is larger.
pub fn fitted(picture: Picture, size: [f64; 2]) -> Picture {
    let (mut frame, own) = (Picture::blank(), picture.size());
    let scale = (0.94 * size[0] / own[0]).min(size[1] / own[1]).min(1.0);
    frame.grow_to(size);
    frame.place(picture, [0, 1].map(|axis| (size[axis] - scale * own[axis]) / 2.0), scale);
    frame
}
