//! A network such as `10.0.0.0/8` or `2001:db8::/32`.

use std::net::{IpAddr, SocketAddr};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Network {
    first: IpAddr,
    prefix_bits: u32,
}

impl Network {
    /// An address with no `/` is a network of one.
    pub fn parse(text: &str) -> Option<Self> {
        let (address, prefix) = text.split_once('/').map_or((text, None), |(address, bits)| (address, Some(bits)));
        let first: IpAddr = address.parse().ok()?;
        let all_bits = if first.is_ipv4() { u32::BITS } else { u128::BITS };
        let prefix_bits = prefix.map_or(Some(all_bits), |bits| bits.parse().ok())?;
        (prefix_bits <= all_bits).then_some(Self { first, prefix_bits })
    }

    /// `None` if `value` is no address. It may have a port, and an IPv4 address may be written as one of IPv6.
    pub fn contains(&self, value: &[u8]) -> Option<bool> {
        let text = crate::text::decode(value);
        let address: IpAddr = text.parse().or_else(|_| text.parse().map(|socket: SocketAddr| socket.ip())).ok()?;
        let common_bits = match (self.first, address, address.to_canonical()) {
            (IpAddr::V4(first), _, IpAddr::V4(address)) => (first.to_bits() ^ address.to_bits()).leading_zeros(),
            (IpAddr::V6(first), IpAddr::V6(address), _) => (first.to_bits() ^ address.to_bits()).leading_zeros(),
            _ => return Some(false),
        };
        Some(common_bits >= self.prefix_bits)
    }
}
