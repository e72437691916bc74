//! From the words in flags and search files to channels and systems.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;
use std::sync::{Arc, Mutex};

use super::Observer;
use super::settings::Settings;
use crate::channel::Channel;
use crate::code::TvbCode;
use crate::codec::{DEFAULT_SYMBOLS, Streaming, System};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::formats::values::Numbers;
use crate::formats::{Codebook, Noted, Preset};
use crate::inner::{BoundaryRule, DecoderKind, Lookahead};
use crate::outer::{LdpcCode, OuterCode, OuterRecipe, ParityCheck};
use crate::parallel::lock;
use crate::report::Contender;

/// The look-ahead under the paper's rule, which cannot be automatic, when none is given.
const PAPER_LOOKAHEAD: Lookahead = Lookahead::Fixed(50);

/// The channels of a sweep. Lists run side by side, and a single value goes with every entry.
pub(crate) fn channels(
    p: Option<&Numbers>,
    pi: Option<&Numbers>,
    pd: Option<&Numbers>,
    ps: Option<&Numbers>,
) -> Result<Vec<Channel>> {
    if p.is_some() && (pi.is_some() || pd.is_some()) {
        return Err(Error::input(
            "p sets both Pi and Pd, so it cannot stand beside pi or pd",
            "give either p, or pi and pd",
        ));
    }
    let lists = [p.or(pi), p.or(pd), ps];
    let Some(longest) = lists.iter().flatten().map(|list| list.0.len()).max() else {
        return Err(Error::input(
            "no channel is given",
            "give --p, as in --p 0.01, or --pi and --pd",
        ));
    };
    if lists
        .iter()
        .flatten()
        .any(|list| list.0.len() != 1 && list.0.len() != longest)
    {
        return Err(Error::input(
            "the channel's lists differ in length",
            "give each of them one value, or the same number of values",
        ));
    }
    let channel = |point: usize| {
        let [pi, pd, ps] = lists.map(|list| list.map_or(0.0, |list| list.0[point % list.0.len()]));
        Channel::new(pi, pd, ps)
    };
    (0..longest).map(channel).collect()
}

/// An outer code as the user named it.
#[derive(Debug, Clone)]
pub(crate) enum Outer {
    Code(LdpcCode),
    Recipe(OuterRecipe),
}

impl FromStr for Outer {
    type Err = Error;

    fn from_str(recipe: &str) -> Result<Self> {
        recipe.parse().map(Self::Recipe)
    }
}

impl Outer {
    /// Whether `source` is a path, and not a recipe.
    pub fn is_file(source: &str) -> bool {
        !OuterRecipe::is_meant_by(source)
    }

    pub fn of_matrix(matrix: ParityCheck, file: &str, deadline: Deadline) -> Result<Self> {
        LdpcCode::new_by(matrix, deadline)
            .map(Self::Code)
            .map_err(|error| error.in_file(file))
    }

    /// Reads the recipe or the matrix file that the settings name.
    pub fn load(settings: &Settings, observer: &dyn Observer) -> Result<Option<Self>> {
        let deadline = settings.deadline();
        let load = |source: &String| {
            if !Self::is_file(source) {
                return source.parse();
            }
            Self::of_matrix(
                settings
                    .reader()
                    .load(Path::new(source))?
                    .tell(|note| observer.note(note)),
                source,
                deadline,
            )
        };
        settings.outer.as_ref().map(load).transpose()
    }

    /// The code to go with an inner code of `q` symbols.
    pub fn build(&self, q: usize) -> Result<Noted<OuterCode>> {
        self.build_by(q, Deadline::NEVER)
    }

    fn build_by(&self, q: usize, deadline: Deadline) -> Result<Noted<OuterCode>> {
        let code = match self {
            Self::Code(code) => code.clone().into(),
            Self::Recipe(recipe) => recipe.build_by(q, deadline)?,
        };
        let note = code.as_ldpc().filter(|code| code.dependent_rows() > 0).map(|code| {
            let (dependent, dimension) = (code.dependent_rows(), code.dimension());
            format!("the outer code has {dependent} dependent row(s), so its true dimension is {dimension}")
        });
        Ok(Noted {
            value: code,
            notes: note.into_iter().collect(),
        })
    }
}

/// All that makes a system, but for its inner code.
#[derive(Debug, Clone, Default)]
pub(crate) struct Setup {
    pub symbols: Option<usize>,
    pub outer: Option<Outer>,
    pub passes: Option<usize>,
    pub iterations: Option<usize>,
    pub decoder: Option<DecoderKind>,
    pub insertions: Option<usize>,
    pub stop_below: Option<f64>,
    pub stream: Option<Streaming>,
    deadline: Deadline,
    /// The outer codes built so far, by q and by the recipe of the codebook that brought one.
    built: Arc<Mutex<HashMap<OuterKey, Noted<OuterCode>>>>,
}

type OuterKey = (usize, Option<String>);

impl Setup {
    pub fn new(settings: &Settings, outer: Option<Outer>) -> Self {
        let Settings {
            symbols,
            passes,
            iterations,
            decoder,
            insertions,
            stop_below,
            reach,
            ..
        } = *settings;
        let (usual, rule) = (Streaming::default(), settings.boundary.unwrap_or_default());
        let lookahead = if rule == BoundaryRule::Paper {
            PAPER_LOOKAHEAD
        } else {
            usual.lookahead
        };
        let streaming = Streaming {
            lookahead: settings
                .lookahead
                .map_or(lookahead, |lookahead| lookahead.0),
            rule,
            resync: settings.resync.unwrap_or(usual.resync),
            reach,
            acquire: settings.acquire == Some(true),
        };
        let braided = matches!(
            outer,
            Some(Outer::Recipe(OuterRecipe::Built(OuterCode::Braided(_))))
        );
        let stream = (braided || settings.stream == Some(true)).then_some(streaming);
        Self {
            symbols,
            outer,
            passes,
            iterations,
            decoder,
            insertions,
            stop_below,
            stream,
            deadline: settings.deadline(),
            built: Arc::default(),
        }
    }

    /// As [`Setup::new`], reading the outer code.
    pub fn load(settings: &Settings, observer: &dyn Observer) -> Result<Self> {
        Ok(Self::new(settings, Outer::load(settings, observer)?))
    }

    /// The system of `code`. What this setup leaves open comes from the codebook's `preset`.
    pub fn system(&self, code: &TvbCode, preset: Option<&Preset>) -> Result<Noted<System>> {
        let preset = preset.cloned().unwrap_or_default();
        let Noted {
            value: mut system,
            mut notes,
        } = match self.outer_code(code.q(), &preset)? {
            Some(Noted {
                value: outer,
                notes,
            }) => Noted {
                value: System::concatenated(code.clone(), outer)?,
                notes,
            },
            None => Noted::plain(System::new(
                code.clone(),
                self.symbols.unwrap_or(DEFAULT_SYMBOLS),
            )?),
        };
        if let Some(symbols) = self.symbols.filter(|&symbols| symbols != system.symbols()) {
            let cause = format!(
                "symbols is {symbols}, but the outer code sets the block length to {}",
                system.symbols()
            );
            return Err(Error::input(cause, "leave out --symbols"));
        }
        system = system.with_decoder(self.decoder.or(preset.decoder).unwrap_or_default());
        system = system.with_passes(self.passes.or(preset.passes).unwrap_or(1))?;
        if let Some(insertions) = self.insertions {
            system = system.with_insertions(insertions)?;
        }
        if let Some(iterations) = self.iterations.or(preset.iterations) {
            system = system.with_iterations(iterations)?;
        }
        if let Some(rate) = self.stop_below {
            system = system.with_soft_stop(rate)?;
        }
        if let Some(streaming) = self.stream {
            system = system.streamed(streaming)?;
        }
        notes.extend(
            system
                .cautions()
                .iter()
                .map(|caution| format!("warning: {caution}")),
        );
        Ok(Noted {
            value: system,
            notes,
        })
    }

    /// The outer code for `q` symbols, which is built only once.
    fn outer_code(&self, q: usize, preset: &Preset) -> Result<Option<Noted<OuterCode>>> {
        let recipe = preset
            .outer
            .as_ref()
            .filter(|_| self.outer.is_none())
            .map(|recipe| recipe.0.clone());
        let own = recipe.as_deref().map(str::parse::<Outer>).transpose()?;
        let Some(outer) = self.outer.as_ref().or(own.as_ref()) else {
            return Ok(None);
        };
        let key = (q, recipe);
        let built = &mut *lock(&self.built);
        if !built.contains_key(&key) {
            built.insert(key.clone(), outer.build_by(q, self.deadline)?);
        }
        Ok(built.get(&key).cloned())
    }
}

/// The codebooks under distinct names.
pub(crate) fn contenders<'a>(books: impl IntoIterator<Item = &'a Codebook>) -> Vec<Contender> {
    let mut contenders: Vec<Contender> = Vec::new();
    for book in books {
        let mut names = std::iter::once(book.name().to_owned())
            .chain((2..).map(|copy| format!("{} ({copy})", book.name())));
        let name = names
            .find(|name| contenders.iter().all(|other| other.name != *name))
            .unwrap_or_default();
        let (provenance, preset) = (book.provenance(), book.preset().cloned());
        contenders.push(Contender {
            name,
            provenance,
            code: book.code().clone(),
            preset,
        });
    }
    contenders
}
