# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: found-dna-4-16-4
alphabet: dna
n: 4
q: 16
order: 4
sequence: cyclic
watermark: false
seed: 0
origin:
  kind: search
  tool: tvbforge 0.1.0
  command: tvbforge search --name found-dna-4-16-4 --alphabet dna --n 4 --q 16 --order 4 --seed 1 --tune rate --tune-p 0.05 --tune-frames 400000 --p 0.01,0.05,0.1,0.15 --symbols 500 --stream=false --compare sparse:4,16,dna
  search:
    method: exhaustive
    spectrum: paths
    seed: 1
    proven: false
    tuned: rate at p 0.05
constituents:
  - ["AAGG", "ATCA", "AGCT", "ATTG", "CAAT", "CCGG", "CGAC", "CCCC",
     "GAGA", "TTTT", "AAAC", "GTGT", "TTAA", "TCCT", "TGGC", "GGGG"]
  - ["AATT", "TTTT", "ACCG", "ATAG", "TGGG", "CCCC", "TCAT", "GTTA",
     "CCAA", "CGGT", "TCGC", "AGGC", "TAAC", "GAAA", "GACT", "CCTT"]
  - ["CCAA", "ATTT", "CCGG", "TAAA", "GAAC", "CCCC", "ATGC", "TCTC",
     "AGAG", "TACG", "GGGC", "CTTG", "TGGA", "ACCT", "CAGT", "GGTT"]
  - ["TACT", "GTTG", "AGGT", "CCCC", "ATGA", "ATTC", "CGAT", "CACG",
     "GAAC", "GCCT", "AAAA", "TCCA", "TAAG", "TGGC", "GGGG", "TTTT"]
