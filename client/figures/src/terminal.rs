//! A tree in box-drawing characters.

use unicode_width::UnicodeWidthStr;

use crate::Figure;
use crate::colours::{Colour, Key};
use crate::text::shortened;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;

/// The character for each set of directions.
const STROKES: [char; 16] =
    [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];

const FAINT: &str = "2";

impl Figure<'_> {
    /// The tree in lines of at most `width` columns (held to between 20 and 500), with ANSI
    /// colours if `coloured`.
    pub fn terminal(&self, width: usize, coloured: bool) -> String {
        let width = width.clamp(20, 500);
        let paint = |text: &str, style: Option<String>| match style.filter(|_| coloured) {
            Some(style) => format!("\x1b[{style}m{text}\x1b[0m"),
            None => text.to_owned(),
        };
        let labels: Vec<String> = (0..self.tree().nodes().len())
            .map(|node| match self.labels.get(node) {
                Some(name) => shortened(&name.text(), width * 3 / 5),
                None => self.support(node).map_or_else(String::new, |it| it.to_string()),
            })
            .collect();
        let (column, scale) = self.fit(&labels, width);

        let mut lines: Vec<String> = (self.strokes(&column).iter())
            .map(|line| line.iter().map(|&stroke| STROKES[usize::from(stroke)]).collect())
            .collect();
        for (node, label) in labels.iter().enumerate().filter(|(_, label)| !label.is_empty()) {
            let leaf = self.tree().is_leaf(node);
            let style = if leaf { self.colours[node].map(ansi) } else { Some(FAINT.into()) };
            lines[self.layout.line[node]] += &format!(" {}", paint(label, style));
        }

        if self.layout.to_scale {
            let (length, label) = self.scale_bar((width / 3) as f64 / scale);
            let inside = "─".repeat(((length * scale).round() as usize).saturating_sub(1));
            let bar = shortened(&format!("├{inside}┤ {label}"), width);
            lines.push(format!("\n{}", paint(&bar, Some(FAINT.into()))));
        }
        let painted = coloured && self.colours.iter().any(Option::is_some);
        for (label, colour) in self.keys.first().filter(|_| painted).map_or(vec![], Key::entries) {
            lines.push(paint(&shortened(&format!("■ {label}"), width), Some(ansi(colour))));
        }
        lines.join("\n") + "\n"
    }

    /// Each node's column, and the columns to a unit of length: as many as let the labels fit.
    fn fit(&self, labels: &[String], width: usize) -> (Vec<usize>, f64) {
        let last = |node: usize| width - 2 - labels[node].width();
        let mut scale = width as f64 / self.layout.extent;
        loop {
            // Even the shortest branch takes a column, or its group could not be seen.
            let mut column = vec![0; labels.len()];
            for node in self.tree().preorder() {
                if let Some(parent) = self.tree().nodes()[node].parent {
                    let exact = (self.layout.depth[node] * scale).round() as usize;
                    column[node] = exact.max(column[parent] + 1);
                }
            }
            if (0..labels.len()).all(|node| column[node] <= last(node)) {
                return (column, scale);
            }
            if scale * self.layout.extent < (width / 5) as f64 {
                // Too deep for this width: the last levels share a column.
                let limit = (0..labels.len()).map(last).min().unwrap_or(0);
                return (column.into_iter().map(|it| it.min(limit)).collect(), scale);
            }
            scale *= 0.97;
        }
    }

    /// The directions in which lines leave each cell.
    fn strokes(&self, column: &[usize]) -> Vec<Vec<u8>> {
        let mut grid = vec![Vec::new(); self.layout.lines()];
        let mut mark = |line: usize, column: usize, direction: u8| {
            let cells: &mut Vec<u8> = &mut grid[line];
            cells.resize(cells.len().max(column + 1), 0);
            cells[column] |= direction;
        };
        for node in self.tree().preorder() {
            let line = self.layout.line[node];
            let start = self.tree().nodes()[node].parent.map_or(0, |parent| column[parent]);
            for across in start..column[node] {
                mark(line, across, RIGHT);
                mark(line, across + 1, LEFT);
            }
            let (top, bottom) = self.layout.fork(self.tree(), node);
            for down in top..bottom {
                mark(down, column[node], DOWN);
                mark(down + 1, column[node], UP);
            }
        }
        mark(self.layout.line[self.tree().root()], 0, LEFT);
        grid
    }
}

/// The nearest of the 216 colours that nearly every terminal has.
fn ansi(colour: Colour) -> String {
    let [_, levels @ ..] = colour.legible().0.to_be_bytes();
    let cube = levels.iter().fold(0, |code, level| 6 * code + level.saturating_sub(35) / 40);
    format!("38;5;{}", 16 + cube)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{ladder, tree};

    #[test]
    fn a_small_tree_shows_lengths_support_and_scale() {
        let tree = tree("((Homo:0.5,Pan:1)97:0.5,Mus:1.5);");
        let expected = "\
╭──────────────── Mus
┤
│    ╭────── Homo
╰────┤ 97
     ╰─────────── Pan

├────┤ 0.5
";
        assert_eq!(Figure::new(&tree, None).terminal(21, false), expected);
    }

    #[test]
    fn no_line_is_wider_than_the_terminal() {
        let long = tree(&format!("({}:1,{}:0,C:1e-9);", "long".repeat(40), "漢".repeat(40)));
        for tree in [long, ladder(300), tree("A;")] {
            for width in [20, 47, 80] {
                let drawing = Figure::new(&tree, None).terminal(width, false);
                assert!(drawing.lines().all(|line| line.width() <= width), "{drawing}");
            }
        }
    }

    #[test]
    fn names_cannot_steer_the_terminal() {
        let mut tree = tree("(A,B);");
        tree.names[0] = "a\x1b[2J\n\u{202e}b".into();
        assert!(Figure::new(&tree, None).terminal(40, false).contains(" a�[2J��b\n"));
    }
}
