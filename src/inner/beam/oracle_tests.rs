//! The beam against a sum over every message and every way through the channel.

#[cfg(test)]
mod tests {
    use crate::channel::{
        ChannelModel, Cluster, Depth, MemoryChannel, Readout, any_memory, by_definition,
    };
    use crate::code::{Alphabet, Bits, StrandLayout, Symbol, TvbCode};
    use crate::inner::{Decoder, DecoderKind, Frame};
    use crate::probabilities::Probabilities;
    use crate::random::{self, Purpose};

    const SYMBOLS: usize = 3;
    const Q: usize = 3;

    struct Case {
        code: TvbCode,
        channel: MemoryChannel,
        layout: StrandLayout,
        priors: Probabilities,
        clusters: Vec<Cluster>,
    }

    impl Case {
        fn new(alphabet: Alphabet, strand: Option<usize>, reads: usize, seed: u64) -> Self {
            let rng = &mut random::generator(seed, Purpose::Message, 0);
            let code = TvbCode::sparse_over(alphabet, 2, Q).unwrap();
            let rows = [(); SYMBOLS].map(|()| [(); Q].map(|()| random::exponential(rng).powi(3)));
            let mut case = Self {
                code: code.with_watermark(true.into()).with_seed(seed),
                channel: any_memory(alphabet, 1 + seed as usize % 3, 0.06, seed),
                layout: StrandLayout::new(2, SYMBOLS, strand),
                priors: Probabilities::from_rows(&rows).unwrap(),
                clusters: Vec::new(),
            };
            let readout = Readout::from(ChannelModel::Memory(case.channel.clone()));
            let readout = readout.with_depth(Depth::Fixed(reads)).unwrap();
            let message = [(); SYMBOLS].map(|()| random::below(rng, Q) as Symbol);
            for (number, sent) in (0..).zip(case.strands(&message)) {
                case.clusters
                    .push(readout.transmit(alphabet, &sent, seed, number).unwrap());
            }
            case
        }

        fn strands(&self, message: &[Symbol]) -> Vec<Bits> {
            let strand = |index| {
                let mut bits = Bits::new();
                self.layout
                    .encode(&self.code, message, index, 5, &mut bits)
                    .unwrap();
                bits
            };
            (0..self.layout.strands()).map(strand).collect()
        }

        /// The extrinsic probabilities, and the logarithm of the reads' probability over that of random letters.
        fn exact(&self) -> (Probabilities, f64) {
            let alphabet = self.code.alphabet();
            let mut rows = [[0.0; Q]; SYMBOLS];
            let mut total = 0.0;
            for number in 0..Q.pow(SYMBOLS as u32) {
                let message = [number % Q, number / Q % Q, number / Q / Q];
                let priors: Vec<f64> = self
                    .priors
                    .rows()
                    .zip(message)
                    .map(|(row, symbol)| row[symbol].into())
                    .collect();
                let mut weight: f64 = priors.iter().product();
                for (sent, cluster) in self
                    .strands(&message.map(|symbol| symbol as Symbol))
                    .iter()
                    .zip(&self.clusters)
                {
                    for read in cluster.reads() {
                        weight *=
                            by_definition(&self.channel, &alphabet.letters(sent), read, false);
                        weight *= (alphabet.size() as f64).powi(read.len() as i32);
                    }
                }
                total += weight;
                for place in 0..SYMBOLS {
                    rows[place][message[place]] += weight / priors[place];
                }
            }
            (Probabilities::from_rows(&rows).unwrap(), total.ln())
        }

        /// The same by a decoder.
        fn found(&self, kind: DecoderKind) -> (Probabilities, f64) {
            let model = ChannelModel::Memory(self.channel.clone());
            let frame =
                Frame::of_clusters(&self.code, &model, self.layout, &self.clusters).unwrap();
            let frame = frame.at(5).weighed().with_priors(&self.priors).unwrap();
            let mut decoder = Decoder::new(kind);
            let decoded = decoder.decode(&frame).unwrap();
            (decoded.extrinsic().clone(), decoded.evidence().unwrap())
        }

        fn posteriors(&self, extrinsic: &Probabilities) -> Probabilities {
            let product = |(own, priors): (&[f32], &[f32])| {
                [0, 1, 2].map(|symbol| f64::from(own[symbol] * priors[symbol]))
            };
            let rows = extrinsic.rows().zip(self.priors.rows()).map(product);
            Probabilities::from_rows(&Vec::from_iter(rows)).unwrap()
        }
    }

    fn largest_difference(found: &Probabilities, exact: &Probabilities) -> f32 {
        let pairs = found.values().iter().zip(exact.values());
        pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
    }

    fn cases(reads: usize) -> impl Iterator<Item = Case> {
        let shapes = [
            (Alphabet::Binary, None),
            (Alphabet::Dna, None),
            (Alphabet::Dna, Some(5)),
        ];
        (0..12).flat_map(move |seed| {
            shapes.map(|(alphabet, strand)| Case::new(alphabet, strand, reads, seed))
        })
    }

    #[test]
    fn with_one_read_and_no_pruning_it_is_exact() {
        for case in cases(1) {
            let (found, evidence) = case.found(DecoderKind::Plain);
            let (exact, exact_evidence) = case.exact();
            assert!(largest_difference(&found, &exact) < 1e-4);
            assert!((evidence - exact_evidence).abs() < 1e-4);
        }
    }

    #[test]
    fn the_usual_posteriors_are_within_a_percent_on_average() {
        let error = |case: Case| {
            let found = case.posteriors(&case.found(DecoderKind::Fast).0);
            largest_difference(&found, &case.posteriors(&case.exact().0))
        };
        for reads in 1..=3 {
            let errors: Vec<f32> = cases(reads).map(error).collect();
            let mean = errors.iter().sum::<f32>() / errors.len() as f32;
            assert!(mean < 0.01, "{reads}: {errors:?}");
        }
    }

    /// A word of low prior may be weighed in the context of another, but must not be lost.
    #[test]
    fn what_the_reads_favour_stays_favoured_whatever_its_prior() {
        for case in (1..=3).flat_map(cases) {
            let found = case.found(DecoderKind::Fast).0;
            for (found, exact) in found.values().iter().zip(case.exact().0.values()) {
                assert!(*exact < 0.9 || *found > 0.5, "{found} for {exact}");
            }
        }
    }
}
