# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: nanopore-100
alphabet: dna
n: 3
q: 32
order: 4
watermark: false
seed: 0
system:
  outer: ldpc:1440,880,field=32,profile=2:80/3:5/5:15
  passes: 10
  strand: 110
origin:
  kind: search
  note: Designed for nanopore, coverage 1.5.
  tool: tvbforge 0.1.0
  command: tvbforge design --name nanopore-100 --alphabet dna --max-run 3 --seed 1 --frames 200 --rounds 3 --rate 1.0 --length 4400 --channel nanopore --coverage 1.5 --strand 110 --across-words=true
sequence: [0, 1, 2, 3, 0, 1, 3, 0, 2, 3, 0, 2, 3, 0, 1, 2, 3, 0, 1, 3, 0, 2, 0, 1, 3, 0, 1, 2, 3, 0, 1, 3,
     0, 1, 2, 0, 1, 2, 3, 0, 2, 3, 0, 1, 2, 0, 1, 2, 3, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 1, 2, 3, 0,
     2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 0, 2, 3, 0, 1, 3, 0, 1, 2, 3, 0, 1, 2, 0, 1, 2, 3, 0, 2, 3, 0,
     1, 2, 3, 0, 1, 2, 3, 1, 2, 0, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 0, 1, 2, 3]
constituents:
  - ["GTC", "GTG", "ATC", "CAG", "TGT", "AAG", "CTA", "CGA",
     "GAT", "TAG", "AGG", "ATG", "GTT", "ACT", "AAC", "CAT",
     "GAC", "GAG", "AGA", "CTT", "GTA", "ATA", "TGA", "TAC",
     "ACG", "GCA", "CCG", "TCT", "TAT", "CGG", "CGT", "ATT"]
  - ["AGG", "CTG", "GTC", "GCG", "GAT", "AAC", "CAT", "GTT",
     "GCA", "GAC", "TCG", "AAG", "TGG", "AGC", "ATT", "GAG",
     "CGT", "CGG", "AGA", "TGA", "TAC", "CTA", "ATG", "ACG",
     "TCA", "ATC", "CGA", "TCT", "ATA", "GCT", "CTT", "CCA"]
  - ["GTT", "GAG", "TAG", "TGA", "AAT", "ATA", "GAT", "GCT",
     "ATC", "CCG", "CGA", "AAG", "TCG", "GTG", "AAC", "GCA",
     "TAC", "TGC", "AGT", "ATT", "TCT", "ATG", "TCA", "CTC",
     "ACG", "CAT", "TAT", "ACA", "CTT", "TGG", "GTC", "AGA"]
  - ["ACG", "TAC", "GTT", "CTC", "TCA", "ATC", "GAG", "AGT",
     "ATG", "GCA", "GAC", "CAG", "CCA", "TGG", "ATT", "GTG",
     "TAT", "TGA", "AAG", "CGT", "GTC", "CTA", "TGT", "GAT",
     "AGC", "ACA", "GCT", "CAT", "TCT", "AAT", "GCG", "GTA"]
