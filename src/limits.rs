//! Every limit that leads to a refusal. `docs/limits.md` lists them for users.

/// An amount that is refused, by name, once it passes `most`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub name: &'static str,
    pub most: usize,
    pub hint: &'static str,
}

impl Limit {
    pub fn check(self, amount: usize) -> Result<(), Limit> {
        if amount <= self.most { Ok(()) } else { Err(self) }
    }

    /// The same limit, moved by the user.
    pub fn at(self, most: usize) -> Self {
        Self { most, ..self }
    }
}

/// Work that is counted against a limit, so that where it stops is the same on every machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    limit: Limit,
    allowed: usize,
    spent: usize,
}

impl Budget {
    pub fn new(limit: Limit) -> Self {
        Self::in_steps(limit, 1)
    }

    /// For work that is cheaper than what `limit` counts: each whole `steps_per_unit` of it count as one.
    pub fn in_steps(limit: Limit, steps_per_unit: usize) -> Self {
        let allowed = limit.most.saturating_mul(steps_per_unit).saturating_add(steps_per_unit - 1);
        Self { limit, allowed, spent: 0 }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.spent = self.spent.saturating_add(work);
        if self.spent <= self.allowed { Ok(()) } else { Err(self.limit) }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub fn allowed(&self) -> usize {
        self.allowed
    }
}

pub(crate) const NESTING: Limit =
    Limit { name: "nesting depth", most: 250, hint: "remove brackets that group nothing" };

pub(crate) const TAPES: Limit = Limit {
    name: "tapes",
    most: 128,
    hint: "put letters that need not pass each other on one tape; --any-order takes one for each letter of the pattern",
};

pub(crate) const STATES: Limit = Limit {
    name: "automaton states",
    most: 8_000_000,
    hint: "use smaller repetition counts, fewer patterns or fewer errors",
};

pub(crate) const MOVES: Limit = Limit {
    name: "automaton moves",
    most: 16_000_000,
    hint: "use smaller repetition counts, fewer optional parts in a row, or fewer errors",
};

pub(crate) const DETERMINISTIC_STATES: Limit = Limit {
    name: "states of a deterministic automaton",
    most: 200_000,
    hint: "use smaller repetition counts, above all after a loop, as in .*a.{20}",
};

pub(crate) const SUBSET_STEPS: Limit = Limit {
    name: "moves followed by the subset construction",
    most: 50_000_000,
    hint: "use smaller repetition counts, or fewer optional parts in a row",
};

pub(crate) const DISTANCE_LETTERS: Limit = Limit {
    name: "letters on a tape for the Hausdorff distance",
    most: 4096,
    hint: "the alphabet is too wide, as with . or \\w, and each of its letters would add to the distance; use --metric \
           bodnarchuk or --metric edit, or a narrower class such as [a-z] or [ -~]",
};

pub(crate) const DISTANCE_CELLS: Limit = Limit {
    name: "states times letter classes of a pattern in a distance",
    most: 8_000_000,
    hint: "use smaller repetition counts, or compare the parts that differ",
};

/// For each unit of `--effort`.
pub(crate) const DISTANCE_STEPS: Limit = Limit {
    name: "steps of work for a distance",
    most: 200_000_000,
    hint: "the answer is the best so far; raise --effort to go further",
};

pub(crate) const DISTANCE_BYTES: Limit = Limit {
    name: "bytes of memory for one search of a distance",
    most: 128 << 20,
    hint: "the answer is the best so far; shorter patterns or narrower classes go further",
};

const SMALLER: &str = "use smaller repetition counts, or look at one part of the pattern";

pub(crate) const ONE_PASS_SYMBOLS: Limit =
    Limit { name: "symbols of the pattern with its repetitions written out", most: 1_000_000, hint: SMALLER };

pub(crate) const RELATION_CELLS: Limit = Limit { name: "cells of the relation #", most: 16_000_000, hint: SMALLER };

pub(crate) const BLOCKS: Limit = Limit { name: "states of the universal automaton", most: 20_000, hint: SMALLER };

pub(crate) const BLOCK_STEPS: Limit =
    Limit { name: "steps spent on the blocks of the relation #", most: 500_000_000, hint: SMALLER };

/// Never a refusal: past it, the smallest automaton found so far is the answer.
pub(crate) const COVER_STEPS: Limit =
    Limit { name: "steps of the search for a smallest cover", most: 500_000_000, hint: SMALLER };

pub(crate) const ANALYSER_STEPS: Limit = Limit {
    name: "moves followed to build a whole lexical analyser",
    most: 200_000_000,
    hint: "show fewer rules or allow fewer errors; reading words needs no whole analyser",
};

pub(crate) const SHOWN_STATES: Limit = Limit { name: "states of an automaton to show", most: 1_000_000, hint: SMALLER };

pub(crate) const SHOWN_MOVES: Limit = Limit { name: "moves of an automaton to show", most: 8_000_000, hint: SMALLER };

pub(crate) const EXPLANATION_BYTES: Limit =
    Limit { name: "bytes in one table of --explain", most: 4 << 20, hint: SMALLER };

/// A part is a state, one column's stretch of a move, or a piece of a flow.
pub(crate) const PICTURE_PARTS: Limit =
    Limit { name: "parts of an SVG picture", most: 3_000, hint: "use --format table, or --format dot and Graphviz" };

const MIXED_LOOP: &str = "a repetition reads several tapes at once; bound it, as in .{0,40}, or use fewer tapes";

/// A configuration takes one word for each tape and two more.
pub(crate) const MATCH_WORD_BYTES: Limit =
    Limit { name: "bytes of MATCH_WORD's configurations", most: 16 << 20, hint: MIXED_LOOP };

/// One configuration for each state and letter is free: one tape never needs more.
pub(crate) const MATCH_WORD_STEPS: Limit =
    Limit { name: "MATCH_WORD's extra configurations for one match", most: 20_000_000, hint: MIXED_LOOP };

/// Those of long runs that lead to no match, or to a much shorter one.
pub(crate) const WASTED_STEPS: Limit =
    Limit { name: "MATCH_WORD's fruitless configurations in one line", most: 100_000_000, hint: MIXED_LOOP };

pub(crate) const UNIT_BYTES: Limit = Limit {
    name: "bytes in one line or record of a stream",
    most: 64 << 20,
    hint: "raise --max-unit-size, or use -c or -o with a pattern of bounded length",
};

pub(crate) const CONTAINER_DEPTH: Limit =
    Limit { name: "archives and compressions inside one another", most: 16, hint: "unpack the outer ones first" };

pub(crate) const OPEN_KEY_BYTES: Limit = Limit {
    name: "bytes held for open keys",
    most: 1 << 30,
    hint: "end quiet sequences with --idle N, or raise --max-key-memory",
};

pub(crate) const TABLE_BYTES: Limit = Limit {
    name: "bytes held for the rows and distinct values of a table",
    most: 1 << 30,
    hint: "select fewer lines, use a key with fewer values, or raise --max-key-memory",
};

pub(crate) const BUCKETS: Limit = Limit {
    name: "buckets of --per",
    most: 1_000_000,
    hint: "use a longer duration, or leave out lines with stray timestamps by --since and --until",
};

pub(crate) const CONTEXT_BYTES: Limit = Limit {
    name: "bytes of a stream held for -B",
    most: 64 << 20,
    hint: "ask for less context, raise --max-unit-size, or search an uncompressed file",
};

pub(crate) const CONFIG_FILES: Limit =
    Limit { name: "--config files in one call", most: 100, hint: "see whether a config file names itself" };

pub(crate) const COST_LEVELS: Limit = Limit {
    name: "different costs of a match",
    most: 64,
    hint: "allow fewer errors, or leave out -o, --json and colours",
};

/// Each member of a list is one.
pub(crate) const CONDITION_TESTS: Limit = Limit {
    name: "tests in one condition",
    most: 1000,
    hint: "join the values in one regex, as in id~^(a|b)$, or put them in a file for -f",
};

pub(crate) const FIELD_NAME_PARTS: Limit =
    Limit { name: "parts of a field's name in a condition", most: 100, hint: "take the value with --field instead" };

pub(crate) const EVENTS: Limit =
    Limit { name: "events", most: 1000, hint: "join the events that the pattern does not tell apart with |" };

pub(crate) const WHY_BYTES: Limit =
    Limit { name: "bytes of configurations for --why", most: 256 << 20, hint: "leave out --why, or use fewer tapes" };

pub(crate) const WHOLE_FLOW_STATES: Limit = Limit {
    name: "states of a flow that is written out",
    most: 200_000,
    hint: "join fewer branches with &; a search by Levenshtein's metric and --kind flow need no such automaton",
};

pub(crate) const FLOW_BYTES: Limit = Limit {
    name: "bytes of a flow's states for one match",
    most: 64 << 20,
    hint: "too many ways through the branches of & stay open; let fewer branches share an event, or use fewer tapes or errors",
};

pub(crate) const KEYS_OF_A_LINE: Limit = Limit {
    name: "keys of several parts in one line",
    most: 100_000,
    hint: "--every-key joins each value of one part with each of the others; narrow the parts",
};

/// Never a refusal: past it, lines of new shapes are left out.
pub(crate) const SHAPE_BYTES: Limit = Limit {
    name: "bytes of different shapes of line",
    most: 32 << 20,
    hint: "filter the log first, or name its events with --event",
};

/// Past it keys are sampled, which only `--rare 0` refuses.
pub(crate) const LIFE_BYTES: Limit = Limit {
    name: "bytes of sequences to learn from",
    most: 256 << 20,
    hint: "a part of the log, as with --since, is learnt from whole",
};

pub(crate) const LEARNT_EVENTS: Limit = Limit {
    name: "events in a learnt pattern",
    most: 200,
    hint: "raise --rare, choose a key with shorter lives, or name the events that matter with --event",
};
