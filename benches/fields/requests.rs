//! The requests of a made-up web service, written in three formats.

use std::path::PathBuf;

use crate::support::Result;
use crate::support::data::{self, Random};

/// One of the clients. It makes about one request in 4,000.
pub const RARE_ADDRESS: &str = "172.16.9.41";

const RESOURCES: [&str; 8] = ["invoices", "accounts", "parcels", "search", "reviews", "stock", "coupons", "sessions"];
const ACTIONS: [&str; 4] = ["list", "detail", "history", "export"];
const AGENTS: [&str; 3] = ["curl/8.5.0", "okhttp/4.12.0", "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0"];
const MILLIS_IN_DAY: usize = 86_400_000;

#[derive(Clone, Copy)]
pub enum Format {
    Json,
    Logfmt,
    Access,
}

/// The requests are spread evenly over one day.
pub fn log(format: Format, requests: usize) -> Result<PathBuf> {
    let extension = match format {
        Format::Json => "jsonl",
        Format::Logfmt => "logfmt",
        Format::Access => "access",
    };
    data::cached(&format!("requests-{requests}.{extension}"), |file| {
        let mut random = Random(17);
        for number in 0..requests {
            let request = Request::drawn(&mut random, number * MILLIS_IN_DAY / requests);
            writeln!(file, "{}", request.line(format))?;
        }
        Ok(())
    })
}

struct Request {
    /// Since midnight.
    millis: usize,
    method: &'static str,
    path: String,
    status: u16,
    took_ms: usize,
    bytes: usize,
    ip: String,
    agent: &'static str,
    trace: String,
}

impl Request {
    fn drawn(random: &mut Random, millis: usize) -> Self {
        let status = match random.below(100) {
            0 => random.pick(&[500, 502, 503]),
            1..=5 => random.pick(&[401, 404]),
            _ => 200,
        };
        let longest_ms = random.pick(&[20, 50, 50, 200, 200, 800, 3000]);
        Self {
            millis,
            method: random.pick(&["GET", "GET", "GET", "POST"]),
            path: format!("/v2/{}/{}", random.pick(&RESOURCES), random.pick(&ACTIONS)),
            status,
            took_ms: 1 + random.below(longest_ms),
            bytes: 200 + random.below(40_000),
            ip: format!("172.16.{}.{}", random.below(16), 1 + random.below(250)),
            agent: random.pick(&AGENTS),
            trace: random.letters("0123456789abcdef", 16),
        }
    }

    fn line(&self, format: Format) -> String {
        let Self { millis, method, path, status, took_ms, bytes, ip, agent, trace } = self;
        let seconds = millis / 1000;
        let clock = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        let time = format!("2026-04-02T{clock}.{:03}", millis % 1000);
        let level = match status {
            500.. => "error",
            400.. => "warn",
            _ => "info",
        };
        match format {
            Format::Json => format!(
                "{{\"time\":\"{time}\",\"level\":\"{level}\",\"trace\":\"{trace}\",\"method\":\"{method}\",\
                 \"path\":\"{path}\",\"status\":{status},\"took_ms\":{took_ms},\"bytes\":{bytes},\
                 \"peer\":{{\"ip\":\"{ip}\",\"agent\":\"{agent}\"}}}}"
            ),
            Format::Logfmt => format!(
                "time={time} level={level} trace={trace} method={method} path={path} status={status} \
                 took_ms={took_ms} bytes={bytes} ip={ip} agent=\"{agent}\""
            ),
            Format::Access => format!(
                "{ip} - - [02/Apr/2026:{clock} +0000] \"{method} {path} HTTP/1.1\" {status} {bytes} \"-\" \"{agent}\""
            ),
        }
    }
}
