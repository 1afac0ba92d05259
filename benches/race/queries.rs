//! The questions of the race, and how each peer is asked them.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::data::{self, Random};
use crate::support::{Bench, Fact, Job, Quantity, Result, Section, log};
use crate::verdict::{Referee, conclude, race};
use crate::{drawn, inputs};

const PLAIN: &[&str] = &[
    "-c OutOfMemory",
    "-c error",
    "-c -i 'failed password'",
    "-c 'timeout|refused|denied|panic'",
    r"-c '[0-9]+\.[0-9]+\.[0-9]+\.[0-9]+:[0-9]+'",
    "-c '[A-Z][a-z]+[A-Z][a-z]+Exception'",
    "-c '[a-f0-9]{32}'",
    "-c 'error.*timeout|timeout.*error'",
    "-vc INFO",
    "-n WARN",
    "-o 'blk_-?[0-9]+'",
];
const IN_OTHER_SCRIPTS: &[&str] =
    &["-c 'не да'", "-ci 'вода|небо|земля'", r"-c '\p{L}{14,}'", "-c '[А-Я][а-я]+ [А-Я][а-я]+'", r"-c '\p{Han}{20,}'"];
const PIPED: &[&str] = &["-c error", "-c '[a-f0-9]{32}'"];
const ANAGRAMS: &[&str] = &["listen", "received"];
/// A word, and the letters that may stand anywhere in it.
const NOISY: &[(&str, &str)] = &[("sessionopened", "[ _.-]"), ("R-M-N", "[0-9]")];
const FUZZY: &[(u32, &str)] = &[(1, "authentication"), (2, "authentication"), (1, "timeout"), (2, "connection")];

const LIST_LENGTH: usize = 100_000;
const BYTES_FOR_LISTS: u64 = 40_000_000;
const BYTES_FOR_TRE_AGREP: u64 = 1_000_000;

/// The three greps. With `-a` they search every byte, as mtgrep does.
fn greps(grep_syntax: &str) -> [Job; 3] {
    [
        Job::new("ripgrep", "rg").words("--no-config --include-zero -a"),
        Job::new("ugrep", "ugrep").words("-a"),
        Job::new("GNU grep", "grep").words("-a").words(grep_syntax),
    ]
}

fn field(ours: Job, peers: impl IntoIterator<Item = Job>, finish: impl Fn(Job) -> Job) -> Vec<Job> {
    [ours.clone(), ours.named("mtgrep -j1").words("-j1")].into_iter().chain(peers).map(finish).collect()
}

pub fn plain(bench: &mut Bench, log: &Path, hyperscan: &Path) -> Result<()> {
    let text =
        "Every program gets the same arguments. Hyperscan is a library; the program around it only counts lines.";
    let mut section = Section::new("Plain queries", Quantity::Throughput, text);
    for query in PLAIN {
        let counter = query.starts_with("-c ").then(|| Job::new("Hyperscan", hyperscan));
        let jobs = field(bench.mtgrep(), greps("-E").into_iter().chain(counter), |job| job.words(query).on(log));
        race(bench, &mut section, query, &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

pub fn drawn(bench: &mut Bench, log: &Path, seed: u64) -> Result<()> {
    let text = format!("One query of each family that people type, cut from the log at random with the seed {seed}.");
    let mut section = Section::new("Drawn queries", Quantity::Throughput, text);
    for query in drawn::queries(log, seed)? {
        let jobs = field(bench.mtgrep(), greps("").into_iter().take(2), |job| job.args(&query).on(log));
        let label = shlex::try_join(query.iter().map(String::as_str))?;
        race(bench, &mut section, &label, &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

/// It comes last, since it leaves the log cached in another way.
pub fn cold(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "The log is dropped from the page cache before each run, on Linux.";
    let mut section = Section::new("Not cached", Quantity::Throughput, text);
    let query = PLAIN[0];
    let jobs = field(bench.mtgrep(), greps("-E"), |job| job.words(query).on_uncached(log));
    race(bench, &mut section, query, &jobs, Referee::AnyPeer)?;
    conclude(bench, section);
    Ok(())
}

pub fn other_scripts(bench: &mut Bench) -> Result<()> {
    let text = "Made-up words in Cyrillic and Han letters. GNU grep has no classes of Unicode.";
    let mut section = Section::new("Other scripts", Quantity::Throughput, text);
    let input = inputs::other_scripts(if bench.is_quick() { 1_000_000 } else { 50_000_000 })?;
    for query in IN_OTHER_SCRIPTS {
        let jobs = field(bench.mtgrep(), greps("").into_iter().take(2), |job| job.words(query).on(&input));
        race(bench, &mut section, query, &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

pub fn rule_lists(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "Random IPv4 addresses whose dots are not escaped, on the same part of the log as the word lists.";
    let mut section = Section::new("Rule lists", Quantity::Throughput, text);
    let (mut random, head) = (Random(4), data::head(log, BYTES_FOR_LISTS)?);
    for count in [1000, 10_000] {
        let addresses = (0..count).map(|_| [(); 4].map(|()| random.below(256).to_string()).join("."));
        let name = format!("addresses-{count}.txt");
        let list = data::lines(&name, addresses)?;
        let jobs = field(bench.mtgrep(), greps("-E"), |job| job.words("-c -f").path(&list).on(&head));
        race(bench, &mut section, &format!("-c -f {name}"), &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

pub fn many_files(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "The same part of the log, in files of forty lines. Here ripgrep and ugrep are held to one thread, and \
                a word that is in no file keeps the order of the files out of the answer.";
    let mut section = Section::new("Many files", Quantity::Time, text);
    let folder = inputs::small_files(&data::head(log, BYTES_FOR_LISTS)?)?;
    let [ripgrep, ugrep, grep] = greps("-r");
    let peers = [ripgrep.words("-j1 --no-ignore"), ugrep.words("-r -J1"), grep];
    let jobs = field(bench.mtgrep().words("-r"), peers, |job| job.words("-n Unheard").path(&folder));
    race(bench, &mut section, "-rn Unheard", &jobs, Referee::AnyPeer)?;
    conclude(bench, section);
    Ok(())
}

pub fn pipes(bench: &mut Bench, log: &Path) -> Result<()> {
    let mut section = Section::new("Through a pipe", Quantity::Throughput, "The log comes from `cat`.");
    for query in PIPED {
        let jobs = field(bench.mtgrep(), greps("-E"), |job| job.words(query).piped_from(log));
        race(bench, &mut section, query, &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

pub fn tapes(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "No peer has tapes, so they get the same question spelled out: a list of every order of the letters, \
                or a regex with the other tape's letters allowed between each two.";
    let mut section = Section::new("Tape queries", Quantity::Throughput, text);
    for word in ANAGRAMS {
        let query = format!("-c --any-order {word}");
        let list = data::lines(&format!("orders-of-{word}.txt"), orders(word))?;
        let peers = greps("").map(|peer| peer.words("-c -F -f").path(&list));
        let jobs = field(bench.mtgrep().words(&query), peers, |job| job.on(log));
        race(bench, &mut section, &query, &jobs, Referee::AnyPeer)?;
    }
    for (word, noise) in NOISY {
        let query = format!("-c -t '{noise}' '{word}{noise}*'");
        let spelled_out = word.chars().map(String::from).collect::<Vec<_>>().join(&format!("{noise}*"));
        let peers = greps("-E").map(|peer| peer.args(["-c", &spelled_out]));
        let jobs = field(bench.mtgrep().words(&query), peers, |job| job.on(log));
        race(bench, &mut section, &query, &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

fn orders(word: &str) -> BTreeSet<String> {
    let mut orders = BTreeSet::from([String::new()]);
    for letter in word.chars() {
        let insertions =
            |order: String| (0..=order.len()).map(move |at| format!("{}{letter}{}", &order[..at], &order[at..]));
        orders = orders.into_iter().flat_map(insertions).collect();
    }
    orders
}

pub fn word_lists(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = format!(
        "A list of {} fixed strings: random words of 6 to 12 letters, and three that occur in the generated log. \
         They are sought in the first {} of the log, so that the peers finish.",
        Fact::Count(LIST_LENGTH as u64),
        Fact::Bytes(BYTES_FOR_LISTS as f64),
    );
    let mut section = Section::new("Word lists", Quantity::Throughput, text);
    let mut random = Random(2);
    let words = log::TOPICS[..3].iter().map(|word| word.to_string()).chain(std::iter::repeat_with(|| random.word()));
    let list = data::lines("words.txt", words.take(LIST_LENGTH))?;
    let head = data::head(log, BYTES_FOR_LISTS)?;
    for query in ["-c -F -f", "-c -w -F -f"] {
        let jobs = field(bench.mtgrep(), greps(""), |job| job.words(query).path(&list).on(&head));
        race(bench, &mut section, &format!("{query} words.txt"), &jobs, Referee::AnyPeer)?;
    }
    conclude(bench, section);
    Ok(())
}

pub fn fuzzy(bench: &mut Bench, log: &Path) -> Result<()> {
    let text = "agrep and ugrep miscount some of these queries (ugrep needs the first letter to be right). They are \
                marked where they do, and still count as the fastest peer.";
    let whole = Section::new("Errors allowed", Quantity::Throughput, text);
    let text = "tre-agrep is too slow for the whole log, so it races on the first megabyte, where start-up weighs on \
                the others. mtgrep's counts must equal its own.";
    let head = Section::new("Errors allowed, on 1 MB", Quantity::Throughput, text);

    let head_of_log = data::head(log, BYTES_FOR_TRE_AGREP)?;
    for (mut section, input, referee) in
        [(whole, log, Referee::Nobody), (head, &head_of_log, Referee::Only("tre-agrep"))]
    {
        for (errors, word) in FUZZY {
            let mut peers = vec![
                Job::new("agrep", "agrep").words(&format!("-c -{errors}")),
                Job::new("ugrep", "ugrep").words(&format!("-a -c -Z{errors}")),
            ];
            if let Referee::Only(name) = referee {
                peers.push(Job::new(name, name).words(&format!("-c -{errors}")));
            }
            let flags = format!("-c -k {errors}");
            let jobs = field(bench.mtgrep().words(&flags), peers, |job| job.args([word]).on(input));
            race(bench, &mut section, &format!("{flags} {word}"), &jobs, referee)?;
        }
        conclude(bench, section);
    }
    Ok(())
}
