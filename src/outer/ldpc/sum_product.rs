//! Sum-product decoding: when to iterate, and when to stop.

use super::LdpcCode;
use super::messages::Messages;
use super::stall::StallWatch;
use crate::error::Result;
use crate::outer::scheme::{BlockDecoder, BlockFormat, Pass, Scheme, check_input};
use crate::probabilities::Probabilities;

/// How a run of the sum-product decoder ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SumProductOutcome {
    /// Whether the decision is a codeword, though not necessarily the one sent.
    pub converged: bool,
    /// The iterations run: 0 if the input already was a codeword.
    pub iterations: usize,
}

/// A sum-product decoder for one code. It keeps its memory from frame to frame.
///
/// ```
/// use tvbforge::Probabilities;
/// use tvbforge::outer::{Recipe, SumProduct};
///
/// let code = Recipe::new(24, 12)?.build()?;
/// // The zero word was sent, and one bit looks wrong.
/// let mut rows = [[0.9, 0.1]; 24];
/// rows[5] = [0.2, 0.8];
/// let mut decoder = SumProduct::new(&code);
/// assert!(decoder.decode(&Probabilities::from_rows(&rows)?, 50)?.converged);
/// assert_eq!(decoder.decision(), [0; 24]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SumProduct {
    code: LdpcCode,
    messages: Messages,
    /// The likeliest value of each variable, where that has been found since the last iteration.
    likeliest: Vec<Option<u8>>,
    decision: Vec<u8>,
    extrinsic: Probabilities,
}

impl SumProduct {
    /// A decoder for `code`.
    pub fn new(code: &LdpcCode) -> Self {
        Self {
            code: code.clone(),
            messages: Messages::new(code),
            likeliest: vec![None; code.length()],
            decision: vec![0; code.length()],
            extrinsic: Probabilities::default(),
        }
    }

    /// Decodes from each symbol's probabilities, until it finds a codeword or runs out of iterations.
    pub fn decode(
        &mut self,
        input: &Probabilities,
        iterations: usize,
    ) -> Result<SumProductOutcome> {
        self.decode_pass(input, Pass::only(iterations), None)
    }

    /// A later pass goes on from the messages of the one before.
    fn decode_pass(
        &mut self,
        input: &Probabilities,
        pass: Pass,
        mut watch: Option<StallWatch>,
    ) -> Result<SumProductOutcome> {
        check_input(&self.code, input)?;
        self.messages.set_input(input);
        if pass.is_first {
            self.messages.clear();
        }
        let mut iterations = 0;
        let mut converged = self.all_checks_hold();
        while !converged && iterations < pass.iterations {
            pass.deadline.check("decoding the LDPC code")?;
            let holding = self.messages.iterate();
            iterations += 1;
            converged = self.all_checks_hold();
            if watch
                .as_mut()
                .is_some_and(|watch| watch.has_stalled(holding))
            {
                break;
            }
        }
        let field = self.code.field();
        for (number, variable) in self.code.clone().graph().variables.iter().enumerate() {
            self.decision[number] = field.multiples(variable.inverse)[self.likeliest(number)];
        }
        Ok(SumProductOutcome {
            converged,
            iterations,
        })
    }

    /// Whether the likeliest values make a codeword. It seldom takes more than a few checks to say no.
    fn all_checks_hold(&mut self) -> bool {
        self.likeliest.fill(None);
        let code = self.code.clone();
        let graph = code.graph();
        graph.checks.iter().all(|check| {
            let mut sum = 0;
            for edge in &graph.edges[check.clone()] {
                sum ^= code.field().multiples(edge.factor)[self.likeliest(edge.variable as usize)];
            }
            sum == 0
        })
    }

    fn likeliest(&mut self, variable: usize) -> usize {
        let known = &mut self.likeliest[variable];
        usize::from(*known.get_or_insert_with(|| self.messages.decide(variable)))
    }

    /// The likeliest value of each symbol after the last decoding.
    pub fn decision(&self) -> &[u8] {
        &self.decision
    }

    /// What the checks say of each symbol after the last decoding, leaving out its own input.
    pub fn extrinsic(&mut self) -> &Probabilities {
        self.messages.write_extrinsic(&mut self.extrinsic);
        &self.extrinsic
    }
}

impl BlockDecoder for SumProduct {
    fn run(&mut self, input: &Probabilities, pass: Pass) -> Result<bool> {
        let watch = StallWatch::new(self.code.graph().checks.len(), pass);
        Ok(self.decode_pass(input, pass, Some(watch))?.converged)
    }

    fn feedback(&mut self) -> &Probabilities {
        self.extrinsic()
    }

    fn decided(&self) -> Vec<u8> {
        let positions = self.code.message_positions();
        positions
            .iter()
            .map(|&place| self.decision[place])
            .collect()
    }

    fn message_positions(&self) -> Vec<usize> {
        self.code.message_positions().to_vec()
    }

    fn duplicate(&self) -> Box<dyn BlockDecoder> {
        Box::new(self.clone())
    }
}

impl Scheme for LdpcCode {
    fn format(&self) -> BlockFormat {
        BlockFormat {
            field: self.field(),
            length: self.length(),
            dimension: self.dimension(),
        }
    }

    fn encode_next(&self, message: &[u8], _: &mut Vec<u8>) -> Result<Vec<u8>> {
        self.encode(message)
    }

    fn block_decoder(&self) -> Option<Box<dyn BlockDecoder>> {
        Some(Box::new(SumProduct::new(self)))
    }
}
