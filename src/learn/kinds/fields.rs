//! What is known of the fields in lines such as `level=info msg="card charged" status=ok user=ada`.

/// Whether `text`, which stands between two words, makes the second the value of the first, in logfmt or in JSON.
pub(super) fn is_assignment(text: &str) -> bool {
    ["=", "=\"", "\":\"", "\": \"", "\":", "\": "].contains(&text)
}

/// Whether the field holds the line's message.
pub(super) fn holds_message(field: &str) -> bool {
    ["msg", "message", "event"].contains(&field)
}

/// Whether the field says what happened, and not to whom. Lines that differ in it are of different kinds,
/// unless its values are numbers.
pub(super) fn says_what_happened(field: &str) -> bool {
    holds_message(field)
        || ["action", "op", "operation", "type", "step", "state", "status", "result", "outcome"].contains(&field)
}
