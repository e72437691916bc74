% tvbforge codebook for MATLAB and Octave, format version 1. Words are in the order they are sent.
% codebook.words(symbol + 1, :, constituent + 1) is one word. A sequence counts constituents from 0.
codebook = struct();
codebook.name = 'sample';
codebook.n = 5;
codebook.q = 4;
codebook.order = 2;
codebook.sequence = [0, 1, 1];
codebook.watermark = true;
codebook.seed = uint64(9);
codebook.words(:, :, 1) = [
  0 0 0 0 0
  0 0 1 1 1
  1 1 0 0 1
  1 1 1 1 0
];
codebook.words(:, :, 2) = [
  0 0 0 0 0
  0 0 1 1 1
  1 1 0 1 1
  1 1 1 0 0
];
