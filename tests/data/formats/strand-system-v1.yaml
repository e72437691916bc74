# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: strands
alphabet: dna
n: 4
q: 32
order: 4
watermark: false
seed: 0
system:
  outer: ldpc:40,24,field=32,profile=2:1/3:1
  passes: 10
  strand: 42
origin:
  kind: search
  note: Designed for bursts.
sequence: [0, 2, 3, 1, 2, 3, 1, 2, 3, 0, 1, 2, 3, 0, 2, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 3, 0, 1,
     2, 0, 1, 3, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 3,
     0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0,
     1, 3, 0, 1, 2, 0, 1, 2, 3, 0, 1, 3, 0, 1, 2, 3, 0, 1, 2, 0, 2, 3, 1, 2, 3]
constituents:
  - ["TGCG", "TGCT", "TGCA", "TGCC", "TGAG", "TGTG", "TGGG", "TTCG",
     "TACG", "TCCG", "GGCG", "CGCG", "AGCG", "TGAT", "TGAA", "TGAC",
     "TGTT", "TGTA", "TGTC", "TGGT", "TGGA", "TGGC", "TTCT", "TTCA",
     "TTCC", "TTAG", "TTTG", "TTGG", "TACT", "TACA", "TACC", "TAAG"]
  - ["CGTT", "CGTG", "CGTC", "CGTA", "CGGT", "CGCT", "CGAT", "CTTT",
     "CATT", "CCTT", "AGTT", "TGTT", "GGTT", "CGGG", "CGGC", "CGGA",
     "CGCG", "CGCC", "CGCA", "CGAG", "CGAC", "CGAA", "CTTG", "CTTC",
     "CTTA", "CTGT", "CTCT", "CTAT", "CATG", "CATC", "CATA", "CAGT"]
  - ["AGTC", "AGTA", "AGTT", "AGTG", "AGGC", "AGCC", "AGAC", "ATTC",
     "AATC", "ACTC", "CGTC", "GGTC", "TGTC", "AGGA", "AGGT", "AGGG",
     "AGCA", "AGCT", "AGCG", "AGAA", "AGAT", "AGAG", "ATTA", "ATTT",
     "ATTG", "ATGC", "ATCC", "ATAC", "AATA", "AATT", "AATG", "AAGC"]
  - ["CGTA", "CGTC", "CGTG", "CGTT", "CGGA", "CGCA", "CGAA", "CTTA",
     "CATA", "CCTA", "AGTA", "TGTA", "GGTA", "CGGC", "CGGG", "CGGT",
     "CGCC", "CGCG", "CGCT", "CGAC", "CGAG", "CGAT", "CTTC", "CTTG",
     "CTTT", "CTGA", "CTCA", "CTAA", "CATC", "CATG", "CATT", "CAGA"]
