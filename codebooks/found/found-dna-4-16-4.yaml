# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: found-dna-4-16-4
alphabet: dna
n: 4
q: 16
order: 4
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  tool: tvbforge 0.1.0
  command: tvbforge search --name found-dna-4-16-4 --alphabet dna --n 4 --q 16 --order 4 --sequence random --seed 1 --tune rate --tune-p 0.05 --tune-frames 400000 --p 0.01,0.05,0.1,0.15 --symbols 500 --compare sparse:4,16,dna
  search:
    method: exhaustive
    spectrum: paths
    seed: 1
    proven: false
    tuned: rate at p 0.05
constituents:
  - ["AAAA", "ATGC", "TGGA", "TCCT", "CCCG", "GGGG", "CTAG", "CATT",
     "CACA", "TTCG", "GAAT", "GTTA", "GGTC", "ACGG", "AACC", "TTTT"]
  - ["AAAA", "AGTC", "CGGA", "CTTC", "TTTG", "GGGG", "TCAG", "TACC",
     "TATA", "CCTG", "GAAC", "GCCA", "GGCT", "AATG", "GATT", "CCCC"]
  - ["TTTT", "AATT", "CTTA", "AGGC", "CGGT", "TCAT", "ACAC", "TAAG",
     "TGGG", "GCTG", "GTTC", "AAAA", "CCGA", "TGCC", "GAGA", "CCCC"]
  - ["CCCC", "CCGG", "GCCT", "TAAG", "CAAT", "CGTC", "TGTG", "AGGC",
     "AAAC", "AGTA", "TCCA", "GGGG", "GATT", "CTTA", "GACA", "TTTT"]
