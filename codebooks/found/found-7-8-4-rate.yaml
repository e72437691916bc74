# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: found-7-8-4-rate
n: 7
q: 8
order: 4
watermark: false
seed: 0
origin:
  kind: search
  tool: tvbforge 0.1.0
  command: tvbforge search --name found-7-8-4-rate --n 7 --q 8 --order 4 --seed 1 --tune rate --tune-p 0.1 --tune-frames 400000 --p 0.01,0.03,0.06,0.1,0.12 --symbols 666 --stream=false --compare briffa-7-8-4
  search:
    method: exhaustive
    spectrum: paths
    seed: 1
    proven: false
    tuned: rate at p 0.1
sequence: [0, 1, 2, 3, 0, 2, 3, 0, 2, 3, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 3, 0, 2, 3, 0, 1, 2, 3, 0,
     1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 3, 1, 2, 3, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 0, 1, 2, 0, 1,
     2, 3, 0, 1, 2, 0, 1, 2, 3, 0, 1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 1,
     2, 3, 0, 1, 2, 3, 1, 3, 0, 1, 2, 3, 0, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3]
constituents:
  - ["1111111", "0000110", "1001100", "0011110", "0100000", "0000100", "0000000", "1010101"]
  - ["0000000", "1111111", "0111100", "1111110", "0110010", "0101000", "0101011", "1110000"]
  - ["0101111", "0111010", "0111110", "0100010", "1111111", "0101010", "0110000", "0110011"]
  - ["0000000", "1111111", "0011111", "1001110", "0000010", "0000111", "0010101", "0110111"]
