# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: sample
n: 5
q: 4
order: 2
watermark: true
seed: 9
origin:
  kind: search
  tool: tvbforge 0.1.0
  command: tvbforge search --name sample --n 5 --q 4 --order 2 --method exhaustive --spectrum pairs --min-distance 3 --keep 3 --sequence 0,1,1 --watermark=true --seed 9 --time '1h 30m' --steps 10000 --pi 0.01,0.02 --pd 0.02 --ps 0.001 --symbols 20 --frames 1000 --errors 10 --stream=true --lookahead 5 --boundary forward --stream-frames 10 --outer ldpc:24,12 --coefficients elements --transpose=false --passes 2 --iterations 20 --decoder fast --measure ser --compare sparse:5,4
  search:
    method: exhaustive
    spectrum: pairs
    seed: 9
    proven: true
    optima: 10
sequence: [0, 1, 1]
constituents:
  - ["00000", "00111", "11001", "11110"]
  - ["00000", "00111", "11011", "11100"]
