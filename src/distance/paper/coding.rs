//! The binary coding K, under which two words have one code just if they differ only by commutation.
//!
//! A code has a string of digits for each generator y: a 1 for each y in the word, a 0 for each other letter of y's
//! tape, and nothing for the letters that commute with y. Later letters go on the left. A string is kept as a binary
//! number with a 1 before it, in as many limbs as it needs, so no word is too long.
//!
//! With `a` and `b` on one tape and `c` on another, `acbb` and `abbc` both have the code (001, 110, 1).

/// A limb of a number holds this many digits.
const LIMB_DIGITS: u32 = 63;
/// The bit that is left over. It is set in every limb of a number but its last, which is the most significant.
const MORE: u64 = 1 << LIMB_DIGITS;

#[derive(Clone, Debug)]
pub(in crate::distance) struct Coding {
    /// For each generator, its tape.
    tapes: Vec<usize>,
}

impl Coding {
    pub fn new(tapes: Vec<usize>) -> Self {
        Self { tapes }
    }

    /// K(e).
    pub fn empty(&self) -> Vec<u64> {
        vec![1; self.tapes.len()]
    }

    /// Writes K(yw) to `longer`, given the generator y and K(w).
    pub fn prepend(&self, generator: usize, code: &[u64], longer: &mut Vec<u64>) {
        longer.clear();
        for (index, number) in numbers(code).enumerate() {
            if self.tapes[index] != self.tapes[generator] {
                longer.extend_from_slice(number);
                continue;
            }
            // A digit on the right doubles the number, and adds 1 for the generator itself.
            let mut carry = u64::from(index == generator);
            for limb in number {
                let doubled = (limb << 1) | carry;
                carry = doubled >> LIMB_DIGITS;
                longer.push(doubled | MORE);
            }
            if carry == 0 {
                let last = longer.len() - 1;
                longer[last] &= !MORE;
            } else {
                longer.push(carry);
            }
        }
    }

    /// The generators of the word, tape after tape. `code` may have been [trimmed](trim).
    pub fn decode(&self, code: &[u64]) -> Vec<usize> {
        let mut places = Vec::new();
        for (generator, number) in numbers(code).enumerate() {
            for (place, is_one) in digits(number).enumerate() {
                if is_one {
                    places.push((self.tapes[generator], place, generator));
                }
            }
        }
        places.sort_unstable();
        places.into_iter().map(|(.., generator)| generator).collect()
    }

    /// K(word) as the paper writes it: for each generator its digits, or `e` for none.
    #[cfg(any(feature = "cli", test))]
    pub fn written(&self, word: &[usize]) -> Vec<String> {
        let mut code = self.empty();
        let mut longer = Vec::new();
        for &generator in word.iter().rev() {
            self.prepend(generator, &code, &mut longer);
            std::mem::swap(&mut code, &mut longer);
        }
        let write = |number: &[u64]| {
            let text: String = digits(number).rev().map(|is_one| if is_one { '1' } else { '0' }).collect();
            if text.is_empty() { "e".to_owned() } else { text }
        };
        numbers(&code).map(write).collect()
    }
}

/// The part of the code that belongs to its first `generators`.
pub(in crate::distance) fn trim(code: &[u64], generators: usize) -> &[u64] {
    let limbs: usize = numbers(code).take(generators).map(|number| number.len()).sum();
    &code[..limbs]
}

fn numbers(code: &[u64]) -> impl Iterator<Item = &[u64]> {
    code.split_inclusive(|limb| limb & MORE == 0)
}

/// From the right, which is the order of the word.
fn digits(number: &[u64]) -> impl DoubleEndedIterator<Item = bool> {
    let last = number.len() - 1;
    // The highest 1 of the last limb only marks where the digits begin.
    let count = last as u32 * LIMB_DIGITS + number[last].ilog2();
    (0..count).map(|place| {
        let limb = number[(place / LIMB_DIGITS) as usize];
        (limb >> (place % LIMB_DIGITS)) & 1 == 1
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_letters_go_on_the_left_and_other_tapes_leave_no_digit() {
        let coding = Coding::new(vec![0, 0, 1, 2]);
        assert_eq!(coding.written(&[0, 2, 1, 1]), ["001", "110", "1", "e"]);
        assert_eq!(coding.written(&[0, 1, 1, 2]), ["001", "110", "1", "e"]);
    }

    #[test]
    fn words_of_any_length_come_back_tape_by_tape() {
        let (mut rng, tapes) = (fastrand::Rng::with_seed(1), [0, 0, 1, 1, 1]);
        let coding = Coding::new(tapes.to_vec());
        let (mut word, mut code, mut longer) = (Vec::new(), coding.empty(), Vec::new());
        for _ in 0..500 {
            word.insert(0, rng.usize(..tapes.len()));
            coding.prepend(word[0], &code, &mut longer);
            code.clone_from(&longer);
            word.sort_by_key(|&generator| tapes[generator]);
            assert_eq!(coding.decode(&code), word);
            assert_eq!(coding.decode(trim(&code, 2)), word[..word.partition_point(|&generator| generator < 2)]);
        }
    }
}
