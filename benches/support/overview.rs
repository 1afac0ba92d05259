//! The means of a report's sections, as one small SVG that is read at a glance.

use std::fmt::{self, Write};

use super::Fact;
use super::chart::{COLOURS, escaped};
use super::report::Report;

const WIDTH: usize = 760;
const LEFT: f64 = 190.0;
const SPAN: f64 = 480.0;
const BAR: usize = 17;
const TOP: usize = 84;

/// `None` if no section has a ratio in its summary.
pub(super) fn render(report: &Report) -> Result<Option<String>, fmt::Error> {
    let bars = report.sections.iter().map(|section| {
        let ratios =
            section.summary.iter().filter(|(name, _)| name.starts_with("Mean")).filter_map(|(name, fact)| match fact {
                Fact::Ratio(ratio) | Fact::RatioAbove(ratio) => Some((*name, *ratio, fact)),
                _ => None,
            });
        (&section.title, ratios.collect::<Vec<_>>())
    });
    let groups: Vec<_> = bars.filter(|(_, ratios)| !ratios.is_empty()).collect();
    let Some((_, legend)) = groups.first() else { return Ok(None) };
    // On a logarithmic scale twice as fast and twice as slow are bars of one length, and no section dwarfs the rest.
    let doublings = || groups.iter().flat_map(|(_, ratios)| ratios).map(|bar| bar.1.log2());
    let (least, most) = (doublings().fold(0.0, f64::min), doublings().fold(1.0, f64::max));
    let scale = SPAN / (most - least);
    let level = LEFT - least * scale;

    let (mut body, mut y) = (String::new(), TOP);
    for (place, (name, ..)) in legend.iter().enumerate() {
        let (x, colour) = (20 + place * 330, COLOURS[place]);
        writeln!(body, r#"<rect x="{x}" y="58" width="12" height="12" fill="{colour}"/>"#)?;
        writeln!(body, r#"<text x="{}" y="69">{}</text>"#, x + 18, escaped(name))?;
    }
    for (title, ratios) in &groups {
        let middle = y + ratios.len() * BAR / 2 + 4;
        writeln!(body, r#"<text x="{}" y="{middle}" text-anchor="end">{}</text>"#, LEFT - 8.0, escaped(title))?;
        for ((_, ratio, fact), colour) in ratios.iter().zip(COLOURS) {
            let end = level + ratio.log2() * scale;
            let (x, length) = (end.min(level), (end - level).abs());
            writeln!(body, r#"<rect x="{x:.1}" y="{y}" width="{length:.1}" height="{}" fill="{colour}"/>"#, BAR - 2)?;
            writeln!(body, r#"<text x="{:.1}" y="{}">{fact}</text>"#, end.max(level) + 5.0, y + 12)?;
            y += BAR;
        }
        y += 10;
    }
    let (height, machine) = (y + 48, escaped(&report.machine));
    Ok(Some(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="sans-serif" font-size="13" fill="#222">
<title>{}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<text x="20" y="26" font-size="17" font-weight="bold">How many times as fast as the fastest peer</text>
<text x="20" y="45" fill="#666">Geometric means, logarithmic scale. Each peer searches a file on one core.</text>
<text x="20" y="{}" fill="#666">{machine}</text>
{body}<path d="M{level:.1} {} V{y}" stroke="#222" stroke-dasharray="3 3"/>
<text x="{level:.1}" y="{}" text-anchor="middle">the peer</text>
</svg>
"##,
        escaped(&report.title),
        y + 38,
        TOP - 4,
        y + 14,
    )))
}
