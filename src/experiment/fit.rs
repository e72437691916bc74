//! Fitting a channel to files of strands and their reads.

use std::path::Path;

use crate::channel::{Channel, ChannelModel, Contexts, Fitted};
use crate::code::Alphabet;
use crate::error::{Result, check_range};
use crate::formats::channel::{ChannelFile, shown_name};
use crate::formats::reads::{self, ReadCensus};

/// Of a larger recording, a random share of the strands is taken: about six million letters of reads.
const MOST_BYTES: usize = 8 << 20;

/// A channel that was learnt from known strands and their reads. It is worked out on the current rayon pool.
///
/// ```no_run
/// use tvbforge::experiment::ChannelFit;
///
/// let fit = ChannelFit::new("strands.txt".as_ref(), "clusters.txt".as_ref(), "my lab", None)?;
/// println!("{}", tvbforge::report::fit_text(&fit));
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ChannelFit {
    pub(crate) name: String,
    pub(crate) alphabet: Alphabet,
    pub(crate) census: ReadCensus,
    pub(crate) fitted: Fitted,
}

impl ChannelFit {
    /// Fits to the strands in `references` and their `reads`. Unless a `context` is given, in letters, the
    /// one that does best on held-out strands is taken. A context of 0 is the textbook channel.
    pub fn new(
        references: &Path,
        reads: &Path,
        name: &str,
        context: Option<usize>,
    ) -> Result<Self> {
        let (recording, census) = reads::load(references, reads, MOST_BYTES)?;
        let longest = Contexts::MOST_BITS / recording.alphabet.bits();
        check_range("context", context.unwrap_or(0), 0..=longest)?;
        let name = shown_name(name);
        Ok(Self {
            fitted: Fitted::new(&recording, &name, context)?,
            name,
            alphabet: recording.alphabet,
            census,
        })
    }

    /// The model that was chosen.
    pub fn model(&self) -> &ChannelModel {
        &self.fitted.model
    }

    /// The likeliest textbook channel.
    pub fn independent(&self) -> Channel {
        self.fitted.independent
    }

    /// The bits that the chosen model takes to describe a held-out read, for each letter of its strand.
    pub fn bits_per_letter(&self) -> f64 {
        self.fitted.bits_per_letter
    }

    /// The same for the textbook channel.
    pub fn independent_bits_per_letter(&self) -> f64 {
        self.fitted.scores[0]
    }

    /// The text of a channel file, which [`ChannelModel::load`] reads.
    pub fn to_yaml(&self) -> Result<String> {
        let note = format!(
            "Fitted to {} reads. While {} of them were held out, those took {:.4} bit a letter.",
            self.fitted.trained + self.fitted.held_out,
            self.fitted.held_out,
            self.bits_per_letter()
        );
        let file = ChannelFile {
            name: self.name.clone(),
            note: Some(note),
            alphabet: Some(self.alphabet),
            independent: self.independent(),
            model: self.model().clone(),
        };
        file.write()
    }
}
