//! The values of several named fields, found in one pass.
//!
//! A dot in a name leads into an object, or is part of a member's name: `a.b` is found in `{"a":{"b":1}}` and in
//! `{"a.b":1}`. So each name is cut at its dots, and each of those beginnings is a node of a tree that the walk follows.

use super::value::Value;
use super::walk::{Arrays, Visitor, walk};
use crate::interner::is_same;
use crate::text::as_utf8;

/// The number of a field in its [`FieldSet`], counted from 0 in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId(usize);

impl FieldId {
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FieldSet {
    /// The first is the line itself.
    nodes: Vec<Node>,
    field_count: usize,
    /// Whether a name has a letter past ASCII, which a line may spell in another encoding.
    has_wide_name: bool,
}

#[derive(Clone, Debug, Default)]
struct Node {
    field: Option<FieldId>,
    members: Vec<Member>,
    /// Most names in a line are not wanted, and a bit for the length and first byte of each wanted one tells so.
    member_marks: u64,
}

#[derive(Clone, Debug)]
struct Member {
    name: Box<[u8]>,
    node: usize,
}

const ROOT: usize = 0;

impl Default for FieldSet {
    fn default() -> Self {
        Self { nodes: vec![Node::default()], field_count: 0, has_wide_name: false }
    }
}

impl FieldSet {
    /// A name that is added twice has the same number both times.
    pub fn add(&mut self, name: &str) -> FieldId {
        self.has_wide_name |= !name.is_ascii();
        let name = name.as_bytes();
        let ends = memchr::memchr_iter(b'.', name).chain([name.len()]);
        let mut ancestors = vec![Ancestor { node: ROOT, rest_starts: 0 }];
        let mut node = ROOT;
        for end in ends {
            node = self.member_of(ROOT, &name[..end]).unwrap_or_else(|| self.add_node(&ancestors, &name[..end]));
            ancestors.push(Ancestor { node, rest_starts: end + 1 });
        }
        *self.nodes[node].field.get_or_insert_with(|| {
            self.field_count += 1;
            FieldId(self.field_count - 1)
        })
    }

    pub fn len(&self) -> usize {
        self.field_count
    }

    /// Gives `see` each value of these fields, in the order of the line.
    #[inline]
    pub fn read(&self, line: &[u8], arrays: Arrays, see: impl FnMut(FieldId, Value)) {
        walk(line, arrays, &mut Wanted { set: self, see });
    }

    /// The node can be reached from each of its ancestors, by a member whose name is the rest of `path`.
    fn add_node(&mut self, ancestors: &[Ancestor], path: &[u8]) -> usize {
        let node = self.nodes.len();
        self.nodes.push(Node::default());
        for ancestor in ancestors {
            let name = &path[ancestor.rest_starts..];
            self.nodes[ancestor.node].members.push(Member { name: name.into(), node });
            self.nodes[ancestor.node].member_marks |= mark(name);
        }
        node
    }

    #[inline(always)]
    fn member_of(&self, parent: usize, name: &[u8]) -> Option<usize> {
        if self.nodes[parent].member_marks & mark(name) == 0 {
            return None;
        }
        self.nodes[parent].members.iter().find(|member| is_same(&member.name, name)).map(|member| member.node)
    }
}

#[inline(always)]
fn mark(name: &[u8]) -> u64 {
    let first = name.first().map_or(0, |&byte| usize::from(byte));
    1 << ((first + 7 * name.len()) % u64::BITS as usize)
}

struct Ancestor {
    node: usize,
    /// Where the name goes on behind this node and its dot.
    rest_starts: usize,
}

struct Wanted<'s, See> {
    set: &'s FieldSet,
    see: See,
}

impl<See: FnMut(FieldId, Value)> Visitor for Wanted<'_, See> {
    type Path = usize;

    fn root(&self) -> usize {
        ROOT
    }

    #[inline(always)]
    fn member(&mut self, parent: usize, name: &[u8]) -> Option<usize> {
        if self.set.has_wide_name {
            return self.set.member_of(parent, &as_utf8(name));
        }
        self.set.member_of(parent, name)
    }

    #[inline(always)]
    fn may_want(&self, parent: usize) -> impl Fn(&[u8]) -> bool {
        let marks = if self.set.has_wide_name { u64::MAX } else { self.set.nodes[parent].member_marks };
        move |name| marks & mark(name) != 0
    }

    #[inline]
    fn wants_members(&self, node: usize) -> bool {
        !self.set.nodes[node].members.is_empty()
    }

    #[inline(always)]
    fn value(&mut self, node: usize, value: Value) {
        if let Some(field) = self.set.nodes[node].field {
            (self.see)(field, value);
        }
    }
}
