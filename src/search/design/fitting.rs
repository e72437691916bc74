//! Outer codes that suit an inner code's transfer curve.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::brief::Brief;
use super::entrant::{Entrant, InnerCode, OuterChoice, RaceCounts};
use super::exit::ExitChart;
use super::sizes::Size;
use super::transfer::TransferCurve;
use crate::code::TvbCode;
use crate::error::Result;
use crate::outer::{Field, Profile};
use crate::search::sorting::sorted_by_key;

/// The percentages of columns of weight 3, and the weights and percentages of heavy ones. The rest have weight 2.
const OF_WEIGHT_3: [u16; 8] = [0, 5, 10, 20, 30, 45, 65, 100];
const HEAVY: [(usize, u16); 7] = [(4, 0), (4, 10), (5, 5), (5, 15), (8, 5), (8, 10), (8, 20)];

/// An inner code with the outer codes that are worth a race.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Proposal {
    /// The highest overall rate that its chart promises.
    pub promise: f64,
    pub entrants: Vec<Entrant>,
}

/// One outer code on a chart.
#[derive(Clone)]
struct ChartedEntrant {
    entrant: Entrant,
    heaviest: usize,
    rate: f64,
}

impl Proposal {
    /// A chart knows nothing of short frames, which favour light columns. So beside its best profile, it
    /// proposes the best without heavy columns in each of the two best fields, and one a step heavier.
    pub fn new(code: &TvbCode, curve: &TransferCurve, brief: &Brief, rate: f64) -> Result<Self> {
        let size = Size::of(code);
        let inner = InnerCode::new(code);
        // The share of a strand that whole words take.
        let used = brief
            .link
            .strand
            .map_or(1.0, |strand| 1.0 - (strand % size.n) as f64 / strand as f64);
        let mut fitted = Vec::new();
        for field in size.fields() {
            for profile in profiles()? {
                let outer = OuterChoice {
                    field: field.size(),
                    profile: profile.to_string(),
                };
                if outer.recipe(size, brief.space(), rate).is_err() {
                    continue;
                }
                let fit = chart(field).fit(curve, profile, brief.passes);
                let entrant = Entrant {
                    inner: inner.clone(),
                    outer,
                    rate,
                    bottleneck: fit.bottleneck,
                    counts: RaceCounts::default(),
                };
                fitted.push(ChartedEntrant {
                    entrant,
                    heaviest: profile.heaviest(),
                    rate: fit.rate * size.rate() * used,
                });
            }
        }
        let fitted = sorted_by_key(&fitted, |own| -own.rate);
        let light = || fitted.iter().filter(|own| own.heaviest <= 3);
        let field = light().next().map(|own| own.entrant.outer.field);
        let chosen = [
            light().next(),
            light().find(|own| Some(own.entrant.outer.field) != field),
            fitted.first(),
            light()
                .filter(|own| Some(own.entrant.outer.field) == field)
                .nth(1),
        ];
        let mut entrants = Vec::new();
        for own in chosen.into_iter().flatten() {
            if !entrants.contains(&own.entrant) {
                entrants.push(own.entrant.clone());
            }
        }
        Ok(Self {
            promise: light().next().map_or(0.0, |own| own.rate),
            entrants,
        })
    }
}

fn profiles() -> Result<Vec<Profile>> {
    let mut profiles = Vec::new();
    for (weight, heavy) in HEAVY {
        for middle in OF_WEIGHT_3
            .into_iter()
            .filter(|middle| middle + heavy <= 100)
        {
            profiles.push(Profile::new(&[
                (2, 100 - middle - heavy),
                (3, middle),
                (weight, heavy),
            ])?);
        }
    }
    Ok(profiles)
}

fn chart(field: Field) -> &'static ExitChart {
    static CHARTS: [OnceLock<ExitChart>; 8] = [const { OnceLock::new() }; 8];
    CHARTS[field.bits() - 1].get_or_init(|| ExitChart::new(field))
}
