//! `--json`. An infinite value is `null`, as JSON has no other way to write it.

use serde_json::{Value, json};

use crate::distance::{Distance, Relation, TapeBreakdown, Witness};

/// `tapes` is there with `--explain`.
pub(super) fn object(metric: &str, answer: &Distance, tapes: Option<&[TapeBreakdown]>) -> Value {
    let equal = match answer.outcome.relation {
        Relation::Equal => Some(true),
        Relation::Different => Some(false),
        Relation::Undecided => None,
    };
    let mut object = json!({
        "metric": metric,
        "distance": answer.value(),
        "exact": answer.is_exact(),
        "equal": equal,
        "depth": answer.depth(),
        "witness": answer.witnesses().iter().map(witness).collect::<Value>(),
    });
    if let Some(tapes) = tapes {
        let changes = answer.outcome.by_depth.iter();
        object["tapes"] = tapes.iter().map(tape).collect();
        object["by_depth"] = changes.map(|(depth, value)| json!({ "depth": depth, "distance": value })).collect();
    }
    object
}

fn witness(witness: &Witness) -> Value {
    json!({ "word": witness.word(), "in_first": witness.in_first(), "in_second": witness.in_second() })
}

fn tape(tape: &TapeBreakdown) -> Value {
    let letters = tape.letters.iter().map(|y| json!({ "letter": y.letter, "k": y.codes, "c": y.vectors }));
    json!({
        "tape": tape.name,
        "projections": tape.projections,
        "letters": letters.collect::<Value>(),
        "other_letters": tape.absent,
    })
}
