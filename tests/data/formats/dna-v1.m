% tvbforge codebook for MATLAB and Octave, format version 1. Words are in the order they are sent.
% codebook.words(symbol + 1, :, constituent + 1) is one word. A sequence counts constituents from 0.
codebook = struct();
codebook.name = 'sample';
codebook.n = 4;
codebook.q = 3;
codebook.order = 2;
codebook.sequence = 'cyclic';
codebook.watermark = false;
codebook.seed = uint64(9);
% The letters A, C, G and T are 0 to 3.
codebook.alphabet = 'dna';
codebook.words(:, :, 1) = [
  0 1 2 3
  3 3 0 2
  2 2 1 0
];
codebook.words(:, :, 2) = [
  1 0 3 2
  0 2 3 1
  3 1 1 0
];
