//! The benchmark of Grigoryan and Hayrapetyan: its three files, its patterns and its published figures.

use std::path::PathBuf;

use crate::support::Result;
use crate::support::data::{self, Random};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Periodic,
    Random,
    SmallRandom,
}

impl Input {
    pub fn file(self) -> Result<PathBuf> {
        let random = |letters| Random(0).letters("abc", letters).repeat(10);
        let (name, text): (_, &dyn Fn() -> String) = match self {
            Self::Periodic => ("abc.txt", &|| "abccc".repeat(5 << 20)),
            Self::Random => ("rand-abc.txt", &|| random(1 << 20)),
            Self::SmallRandom => ("rand-abc-small.txt", &|| random(1 << 10)),
        };
        data::cached(name, |file| write!(file, "{}aaabbccb", text()))
    }
}

/// The options that make one, two and three tapes. Each array of a case is in this order.
pub const TAPES: [&str; 3] = ["", "-t c", "-t b -t c"];

pub struct Case {
    pub name: &'static str,
    pub pattern: &'static str,
    pub input: Input,
    pub matches: [u64; 3],
    /// The counts with empty matches, which is how the authors count, where they differ.
    pub with_empty: Option<[u64; 3]>,
    pub published: Option<Published>,
}

pub struct Published {
    pub matches: [u64; 3],
    pub milliseconds: [f64; 3],
}

impl Case {
    const fn new(name: &'static str, pattern: &'static str, input: Input, matches: [u64; 3]) -> Self {
        Self { name, pattern, input, matches, with_empty: None, published: None }
    }

    const fn with_empty(self, counts: [u64; 3]) -> Self {
        Self { with_empty: Some(counts), ..self }
    }

    const fn published(self, matches: [u64; 3], milliseconds: [f64; 3]) -> Self {
        Self { published: Some(Published { matches, milliseconds }), ..self }
    }
}

const NONE: [u64; 3] = [0; 3];
const ALPHABET: &str = "d+e+f+g+h+i+j+k+l+m+n+o+p+q+r+s+t+u+v+w+x+y+z";
const TRIPLES: &str = "ddd+fff+eee+ggg+hhh+iii+jjj+kkk+(l+m+n)mm+ooo+ppp+qqq+rrr+sss+ttt+uuu+vvv+www+(x+y+z)yy";

/// The authors give the number 8 to two patterns, here 8a and 8b.
pub const PUBLISHED: &[Case] = &[
    Case::new("1", "d", Input::Periodic, NONE).published(NONE, [566.599, 1168.093, 1639.966]),
    Case::new("2", "d+de", Input::Random, NONE).published(NONE, [303.232, 663.265, 1173.341]),
    Case::new("3", "dfa+efa+ufa+zfa", Input::Periodic, NONE).published(NONE, [590.71, 1161.269, 1666.602]),
    Case::new("4", ALPHABET, Input::Periodic, NONE).published(NONE, [607.406, 1190.104, 1727.392]),
    Case::new("5", TRIPLES, Input::Periodic, NONE).published(NONE, [661.601, 1206.483, 1791.952]),
    Case::new("6", "(a+b)aa(aa+bb)cc(a+b)", Input::Periodic, [1; 3]).published([1; 3], [797.462, 2027.885, 27221.783]),
    Case::new("7", "(a+b)aa(aa+bb)cc(a+b)abcabcabd", Input::Random, NONE).published(NONE, [546.708, 1757.4, 27887.012]),
    Case::new("8a", "a*(cc+b)", Input::SmallRandom, [4334, 4574, 4574])
        .published([4314, 4544, 4544], [0.626, 2.315, 1437.335]),
    Case::new("8b", "a(c+b)*", Input::SmallRandom, [3473; 3]).published([3493; 3], [1.375, 749.329, 1281.113]),
    Case::new("9", "aa*c*", Input::SmallRandom, [2260, 1790, 1790])
        .published([2351, 1761, 1761], [1.731, 385.823, 2537.697]),
    Case::new("10", "(ba)*", Input::SmallRandom, [1101, 1101, 1281])
        .with_empty([8789, 8789, 7323])
        .published([8888, 8888, 6863], [3.178, 4.495, 2639.43]),
];

pub const LARGE: &[Case] = &[
    Case::new("6L", "(a+b)aa(aa+bb)cc(a+b)", Input::Random, [12_521, 235_121, 749_411]),
    Case::new("7L", "(a+b)aa(aa+bb)cc(a+b)abcabcab", Input::Random, [0, 3040, 313_950]),
    Case::new("8aL", "a*(cc+b)", Input::Random, [4_366_824, 4_658_554, 4_658_554]),
    Case::new("8bL", "a(c+b)*", Input::Random, [3_498_273; 3]),
    Case::new("9L", "aa*c*", Input::Random, [2_332_991, 1_751_151, 1_751_151]),
    Case::new("10L", "(ba)*", Input::Random, [1_035_871, 1_035_871, 1_288_481])
        .with_empty([9_185_297, 9_185_297, 7_900_103]),
];
