//! The values of several named fields, found in one pass.
//!
//! A dot in a name leads into an object, or is part of a member's name: `a.b` is found in `{"a":{"b":1}}` and in
//! `{"a.b":1}`. So each name is cut at its dots, and each of those beginnings is a node of a tree that the walk follows.

use std::ops::ControlFlow;

use super::value::Value;
use super::walk::{Arrays, Visitor, walk};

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
}

#[derive(Clone, Debug, Default)]
struct Node {
    field: Option<FieldId>,
    members: Vec<Member>,
}

#[derive(Clone, Debug)]
struct Member {
    name: Box<[u8]>,
    node: usize,
}

const ROOT: usize = 0;

impl Default for FieldSet {
    fn default() -> Self {
        Self { nodes: vec![Node::default()], field_count: 0 }
    }
}

impl FieldSet {
    /// A name that is added twice has the same number both times.
    pub fn add(&mut self, name: &str) -> FieldId {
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

    pub fn is_empty(&self) -> bool {
        self.field_count == 0
    }

    /// Gives `see` each value of these fields, in the order of the line, until it says `Break`.
    #[inline]
    pub fn read<'line>(
        &self,
        line: &'line [u8],
        arrays: Arrays,
        see: impl FnMut(FieldId, Value<'line>) -> ControlFlow<()>,
    ) {
        walk(line, arrays, &mut Wanted { set: self, see });
    }

    /// The node can be reached from each of its ancestors, by a member whose name is the rest of `path`.
    fn add_node(&mut self, ancestors: &[Ancestor], path: &[u8]) -> usize {
        let node = self.nodes.len();
        self.nodes.push(Node::default());
        for ancestor in ancestors {
            self.nodes[ancestor.node].members.push(Member { name: path[ancestor.rest_starts..].into(), node });
        }
        node
    }

    #[inline]
    fn member_of(&self, parent: usize, name: &[u8]) -> Option<usize> {
        self.nodes[parent].members.iter().find(|member| *member.name == *name).map(|member| member.node)
    }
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

impl<'line, See: FnMut(FieldId, Value<'line>) -> ControlFlow<()>> Visitor<'line> for Wanted<'_, See> {
    type Path = usize;

    fn root(&self) -> usize {
        ROOT
    }

    #[inline]
    fn member(&mut self, parent: usize, name: &[u8]) -> Option<usize> {
        self.set.member_of(parent, name)
    }

    #[inline]
    fn value(&mut self, node: usize, value: Value<'line>) -> ControlFlow<()> {
        match self.set.nodes[node].field {
            Some(field) => (self.see)(field, value),
            None => ControlFlow::Continue(()),
        }
    }
}
