//! The note on inputs that lack a field which the others have.
//!
//! `--where 'status>=500' nginx.log django.log` finds the field in the first file, so it does not seem misspelt. But if the
//! second writes its status in free text, none of its failures is selected.

use std::sync::Arc;

use super::request::{Mode, Request};
use crate::commands::report::remark;
use crate::fields::{FieldId, FieldReader, FieldSettings, Fields};
use crate::input::{Cutting, Source, Stop};
use crate::text::{lines, without_ending};

/// The first lines of so many files are read again.
const SAMPLED_FILES: usize = 32;
const SAMPLE_BYTES: usize = 64 << 10;
const SAMPLED_LINES: usize = 200;
/// So many files are named in a note.
const NAMED_FILES: usize = 5;

/// How often the first lines of one file have each field.
struct Sample {
    name: String,
    lines: usize,
    counts: Vec<usize>,
}

pub(super) fn note(request: &Request) {
    let asks_about_fields = match &request.mode {
        Mode::Lines(search) => !search.settings.units.field_conditions.is_empty(),
        Mode::Table(_) => true,
        _ => false,
    };
    if !asks_about_fields || !request.inputs.walk.may_be_several() {
        return;
    }
    let mut names = request.fields.observations.found_names();
    // A line has this one by its stamp.
    names.retain(|name| name != "time");
    if names.is_empty() {
        return;
    }
    let settings = FieldSettings { observations: Arc::default(), ..request.fields.clone() };
    let Ok(mut fields) = Fields::new(&settings, true) else { return };
    let ids: Vec<FieldId> = names.iter().map(|name| fields.add(name)).collect();
    let mut reader = FieldReader::new(Arc::new(fields));

    let cutting = Cutting { chunk_bytes: Some(SAMPLE_BYTES), threads: 1, ..request.inputs.cutting.clone() };
    let files = request.inputs.walk.sources().take(SAMPLED_FILES).filter(|source| source.size.is_some());
    let samples: Vec<Sample> = files.filter_map(|file| sample(&file, &cutting, &mut reader, &ids)).collect();
    for (place, name) in names.iter().enumerate() {
        // A rare field, such as `error`, may well be missing from the first lines.
        let is_common = samples.iter().any(|sample| 2 * sample.counts[place] >= sample.lines);
        let lacking: Vec<&str> =
            samples.iter().filter(|sample| sample.counts[place] == 0).map(|sample| &*sample.name).collect();
        if is_common && !lacking.is_empty() {
            let others = if lacking.len() > NAMED_FILES { " and others" } else { "" };
            let named = lacking[..lacking.len().min(NAMED_FILES)].join(", ");
            remark(format!("the first lines of {named}{others} have no field '{name}'; --field takes one by a regex"));
        }
    }
}

/// `None` for an empty file or an archive. The search itself has reported any failure to read.
fn sample(file: &Source, cutting: &Cutting, reader: &mut FieldReader, ids: &[FieldId]) -> Option<Sample> {
    let chunk = file.chunks(Stop::default(), cutting, None, false).ok()?.next()?.ok()?;
    let text = chunk.text().bytes();
    let mut sample = Sample { name: file.name.display().to_string(), lines: 0, counts: vec![0; ids.len()] };
    for line in lines(text, chunk.range.clone()).take(SAMPLED_LINES) {
        reader.read(without_ending(&text[line]), &mut || None);
        sample.lines += 1;
        for (count, &id) in sample.counts.iter_mut().zip(ids) {
            *count += usize::from(reader.has(id));
        }
    }
    (sample.lines > 0 && chunk.member.is_none()).then_some(sample)
}
