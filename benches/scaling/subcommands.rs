//! `mtgrep distance` and `mtgrep lex`, whose cost lies in the patterns and not in an input.

use crate::support::data::{self, Random};
use crate::support::{Bench, Quantity, Result, Section};

pub fn distance_by_depth(bench: &mut Bench) -> Result<()> {
    bench.allow(2.0, 0.5);
    let text = "`mtgrep distance --depth N`, on pairs of infinite languages that differ.";
    let mut section = Section::new("Distance by depth", Quantity::Time, text);
    for query in ["'(a|b)*' '(a|b)*a'", "-t a '(a|b)*' '(ab)*'", "--metric edit -t a '(ab|c)*' '(ab|c)*a{3}'"] {
        let jobs = [4, 8, 12, 16].map(|depth| {
            bench.mtgrep().named(format!("depth {depth}")).words(&format!("distance --depth {depth} {query}"))
        });
        bench.row(&mut section, query, &jobs)?;
    }
    bench.add(section);
    Ok(())
}

pub fn distance_by_size(bench: &mut Bench) -> Result<()> {
    bench.allow(2.0, 0.5);
    let text = "`mtgrep distance --depth 8`, as the patterns grow. The first and last pairs are equal. The last has DFAs of 2^(N+1) states, and where they are too large to prove \
                it, the answer is only that no difference was found.";
    let mut section = Section::new("Distance by pattern size", Quantity::Time, text);
    for query in ["-t a '(ab){N}c*' 'a{N}b{N}c*'", "'[a-z]{1,N}' '[a-y]{1,N}'", "'(a|b)*a(a|b){N}' '(a*b*)*a[ab]{N}'"] {
        let jobs = [5, 10, 25].map(|size| {
            let query = query.replace('N', &size.to_string());
            bench.mtgrep().named(format!("N = {size}")).words("distance --depth 8").words(&query)
        });
        bench.row(&mut section, query, &jobs)?;
    }
    bench.add(section);
    Ok(())
}

pub fn lex(bench: &mut Bench) -> Result<()> {
    let text = "`mtgrep lex` builds its analyser from rules that are random words of 6 to 12 letters, and then reads \
                10,000 words: rules' words with one letter changed.";
    let mut section = Section::new("Lexical analysis", Quantity::Time, text);
    let mut random = Random(5);
    let words: Vec<_> = (0..1000).map(|_| random.word()).collect();
    let typos = (0..10_000).map(|_| {
        let (mut word, at) = (words[random.below(100)].clone(), random.below(6));
        word.replace_range(at..=at, "x");
        word
    });
    let typos = data::lines("typos.txt", typos)?;

    let mut jobs = Vec::new();
    for count in if bench.is_quick() { [10, 100] } else { [100, 1000] } {
        let rules = words[..count].iter().map(|word| format!("--rule={word}={word}"));
        let rules = data::lines(&format!("rules-{count}.conf"), rules)?;
        jobs.push(bench.mtgrep().named(format!("{count} rules")).words("lex --config").path(&rules));
    }
    bench.allow(10.0, 1.5);
    for radius in ["-k 1", "-k 2"] {
        let jobs: Vec<_> = jobs.iter().map(|job| job.clone().words(radius).on(&typos)).collect();
        bench.row(&mut section, &format!("lex {radius}"), &jobs)?;
    }
    bench.add(section);
    Ok(())
}
