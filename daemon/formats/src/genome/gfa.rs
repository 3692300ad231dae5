//! Assembly graphs in GFA 1 and 2. Each segment is a contig, and the links are of no use to us.

use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::sequence::{Sequence, append_letters};
use crate::text::Text;

pub fn read(text: &mut Text<'_>) -> Result<Vec<Sequence>> {
    let (mut segments, mut total) = (Vec::new(), 0);
    while let Some((number, line)) = text.next_line()? {
        let mut cells = line.trim_end().split('\t');
        if cells.next() != Some("S") {
            continue;
        }
        let mut segment = Sequence::new(cells.next().unwrap_or_default(), number);
        // Version 2 puts a length first.
        let Some(letters) =
            cells.find(|cell| cell.parse::<usize>().is_err()).filter(|it| *it != "*")
        else {
            let name = quoted(&segment.header);
            return Err(Error::at(
                number,
                format!(
                    "segment {name} has no sequence; give the graph with its sequences, or the contigs"
                ),
            ));
        };
        append_letters(&mut segment.letters, number, letters)?;
        let stated = cells.find_map(|tag| tag.strip_prefix("LN:i:")?.parse::<usize>().ok());
        if let Some(stated) = stated.filter(|&stated| stated != segment.letters.len()) {
            return Err(segment.error(format_args!(
                "has {} bases, and its LN says {stated}",
                segment.letters.len()
            )));
        }
        total += segment.letters.len();
        segments.push(segment);
        limits::check_size(number, segments.len(), total)?;
    }
    Ok(segments)
}
