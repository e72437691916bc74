# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: found-7-8-4-ser
n: 7
q: 8
order: 4
watermark: false
seed: 0
origin:
  kind: search
  tool: tvbforge 0.1.0
  command: tvbforge search --name found-7-8-4-ser --n 7 --q 8 --order 4 --seed 1 --tune ser --tune-p 0.01 --tune-frames 600000 --p 0.003,0.01,0.03,0.1 --symbols 666 --stream=false --compare briffa-7-8-4
  search:
    method: exhaustive
    spectrum: paths
    seed: 1
    proven: false
    tuned: SER at p 0.01
sequence: [0, 2, 0, 1, 2, 3, 0, 1, 2, 0, 1, 2, 3, 0, 2, 3, 0, 1, 3, 1, 3, 0, 1, 2, 0, 1, 2, 3, 0, 2, 0, 2,
     0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 3, 0, 1, 3, 0, 1, 2, 0, 1, 3, 0, 1, 2, 3, 0, 2, 3, 1, 2, 0, 1, 3,
     0, 1, 2, 3, 1, 2, 0, 1, 3, 0, 1, 3, 1, 3, 1, 2, 3, 0, 1, 2, 0, 1, 2, 3, 0, 1, 3, 1, 2, 3, 0, 2,
     0, 1, 2, 0, 1, 2, 0, 1, 2, 3, 0, 1, 2, 0, 2, 3, 0, 1, 2, 0, 1, 3, 0, 2, 0, 1, 2, 0, 1, 2, 3]
constituents:
  - ["1111111", "1111000", "1100110", "0100001", "1011101", "0010100", "0001111", "1000000"]
  - ["1111111", "0000111", "0110101", "1000001", "0101111", "1100110", "1111000", "0001000"]
  - ["0000000", "0000111", "0011001", "1011110", "0100010", "1101011", "1110000", "0111111"]
  - ["0000000", "1111000", "1001010", "0111110", "1010000", "0011001", "0000111", "1110111"]
