//! A made-up log of a storage system, in which the lives of many blocks interleave, and its event pattern.

use std::path::PathBuf;

use crate::support::Result;
use crate::support::data::{self, Random};

/// One block in this many loses its last line.
pub const FAULTY_EVERY: u64 = 50;
const OPEN_AT_ONCE: usize = 500;

const CONFIG: &str = r"--by=chunk-\d+
--event=reserve=reserved space
--event=write=Writing replica
--event=sync=Flushed .* to disk
--event=confirm=replica confirmed
--event=read=Streamed|Checksum verified
--event=retire=marked for removal
--event=remove=Removed the file
--tape=reserve retire
--any-order
--regexp=reserve write{3} sync{3} confirm{3} read* (retire remove{3})?";

pub fn config() -> Result<PathBuf> {
    data::lines("blocks.conf", CONFIG.lines().map(String::from))
}

pub fn log(blocks: u64) -> Result<PathBuf> {
    data::cached(&format!("blocks-{blocks}.log"), |file| {
        let (mut random, mut open, mut waiting) = (Random(6), Vec::new(), 0..blocks);
        for line in 0.. {
            while open.len() < OPEN_AT_ONCE
                && let Some(block) = waiting.next()
            {
                let key = format!("chunk-{}{block:06}", random.letters("0123456789", 12));
                open.push((key, life(&mut random, block % FAULTY_EVERY == 0).into_iter()));
            }
            if open.is_empty() {
                break;
            }
            let index = random.below(open.len());
            let (key, messages) = &mut open[index];
            match messages.next() {
                Some(message) => writeln!(
                    file,
                    "{} node-{} INFO store: {message} {key}",
                    1_741_910_400 + line / 50,
                    random.below(64)
                )?,
                None => drop(open.swap_remove(index)),
            }
        }
        Ok(())
    })
}

fn life(random: &mut Random, is_faulty: bool) -> Vec<&'static str> {
    let mut replication = ["Writing replica of", "Flushed all pages to disk for", "replica confirmed for"].repeat(3);
    random.shuffle(&mut replication);
    let mut life = [vec!["reserved space for"], replication].concat();
    life.extend((0..random.below(6)).map(|_| random.pick(&["Streamed to a client:", "Checksum verified for"])));
    life.push("Owner has marked for removal");
    life.extend(["Removed the file of"; 3]);
    life.truncate(life.len() - usize::from(is_faulty));
    life
}
