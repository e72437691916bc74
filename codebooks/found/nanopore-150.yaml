# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: nanopore-150
alphabet: dna
n: 4
q: 128
order: 4
watermark: false
seed: 0
system:
  outer: ldpc:1080,943,field=128,profile=2:95/3:5
  passes: 10
  strand: 110
origin:
  kind: search
  note: Designed for nanopore.
  tool: tvbforge 0.1.0
  command: tvbforge design --name nanopore-150 --alphabet dna --seed 1 --frames 200 --rounds 5 --rate 1.5 --length 4400 --channel nanopore --strand 110
sequence: [0, 1, 2, 3, 0, 1, 3, 1, 3, 0, 1, 3, 0, 1, 2, 3, 0, 2, 3, 0, 1, 3, 0, 1, 2, 0, 1, 2, 3, 0, 1, 3,
     0, 2, 3, 0, 1, 2, 3, 1, 3, 1, 2, 3, 0, 1, 2, 3, 0, 1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 2, 3, 0, 1,
     2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 3, 0, 1, 2, 3, 1, 2, 3, 0, 1, 3, 0, 1, 2, 3, 0,
     1, 2, 3, 1, 2, 3, 0, 1, 2, 3, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 3, 0, 2, 3]
constituents:
  - ["ACAA", "AAAG", "GAGA", "TAGT", "ATTG", "GACT", "CAGT", "GAGG",
     "TGTG", "ATTA", "TGCC", "CTGC", "GCAA", "GTAC", "ATCT", "TGCG",
     "GGTA", "TGTT", "TATG", "CACA", "CTGA", "ATTC", "AATG", "GATA",
     "GAGT", "CCAG", "ATGG", "GGGA", "ATGA", "GAGC", "GAAC", "GACA",
     "ATAA", "TTTC", "CGCG", "GTTT", "ACTT", "CCGC", "GGCG", "GTCT",
     "CTGG", "TTGA", "GATT", "ATAG", "AGTT", "GGCC", "GGTC", "TAGC",
     "AACA", "TACG", "CCAC", "GATC", "AACG", "CAGA", "GTTC", "CCGA",
     "TCGT", "GTGT", "TACC", "AGAA", "TACA", "CCGT", "TCCG", "ACCA",
     "GTAG", "TTAT", "GGAG", "GTAT", "GTCA", "AGGT", "TTCG", "AATC",
     "TCAT", "AAGC", "CTTG", "GCAT", "AGTG", "TAAT", "GAAT", "TCGG",
     "AGGA", "TTAA", "CGAT", "ATCG", "CGTT", "GGCT", "TCTC", "TATA",
     "TGGA", "CTAG", "GCCA", "CGTC", "CGAA", "ATAT", "GCAG", "CCTC",
     "ACGA", "CATG", "TGGC", "GAAA", "TCAA", "GTGG", "CACG", "CCTA",
     "CTAT", "TATC", "GACC", "AGGC", "CTCG", "AGAC", "TTGT", "GGTT",
     "GCAC", "TAAG", "CAAG", "ATTT", "GTCC", "CATA", "CAAT", "AACC",
     "AGAT", "TGTA", "AAGA", "CATC", "TTTA", "CACT", "GTTA", "CACC"]
  - ["ATTA", "ACCT", "ATCA", "GGAA", "GAGG", "ACGA", "AGAG", "ACAG",
     "ATGC", "CGGA", "CATG", "CATA", "AAGC", "AGAC", "GTCT", "AACT",
     "AGAT", "TGAT", "AGCA", "CTTT", "AGTG", "TAAG", "GGAT", "GGAG",
     "GTAA", "TCCA", "CAGT", "TGTT", "GTAC", "ACCA", "TCGG", "GACT",
     "GCAG", "CATC", "ACAA", "TGAA", "TTAG", "ACCG", "TAGA", "AAGG",
     "TGCG", "ATGG", "GGTC", "TACG", "GCAT", "GATC", "CAAA", "GAAT",
     "AACA", "CGTT", "ATAG", "GCTC", "CGAT", "AGCT", "GGCC", "CGCG",
     "CGCC", "CATT", "AGTC", "TGTG", "CGAG", "AAGT", "TCAC", "CGAC",
     "TTAA", "ATAT", "TCGA", "GGTG", "CTAA", "TTTG", "GGCG", "ATTC",
     "GCGC", "CTGT", "CCGA", "CAGA", "CCTA", "TGCA", "AATC", "AGTA",
     "TTGT", "TTAT", "GTTT", "TGTC", "AGGC", "AATA", "TACA", "GATG",
     "TGAC", "GGGT", "GATT", "CGTG", "CAAC", "TCTG", "GCTG", "CTAT",
     "CTGG", "GTCA", "TAAT", "CCAG", "ATCT", "TTCA", "TCTT", "CGGG",
     "CTTG", "CGCA", "GTAT", "CACA", "TCTA", "GTTA", "GCTT", "GAAC",
     "GCTA", "AACG", "CCAT", "TTCG", "CACC", "TCCC", "TGGA", "ATAC",
     "GACG", "GCGG", "GAAG", "CCTC", "ATTT", "TTCT", "GTAG", "GTTC"]
  - ["AGGT", "TGCA", "TATG", "GAAG", "TTAG", "GAGA", "TGCG", "CTCA",
     "TAAG", "CGGC", "GTGA", "TTCT", "AGCA", "GGTG", "CGCC", "CTAC",
     "GGAC", "GGCA", "AAGT", "ATCA", "TCTT", "TGAC", "GACT", "TTCA",
     "AGGC", "CGTA", "GAGT", "CAGT", "GAGC", "ACAT", "CTAG", "ATGG",
     "GACC", "GAAC", "CCGA", "ACGG", "CATT", "GGTA", "AATG", "GATA",
     "GCTT", "GATT", "GGCG", "ACCA", "ATTA", "CCAA", "ACAG", "ATTG",
     "GATG", "TTTG", "AGAT", "GAAT", "TGTA", "AGTT", "AATC", "TAAC",
     "AGTA", "TGAA", "TGTT", "CAGC", "TATT", "TGAT", "AAGA", "TACT",
     "CGGA", "GTGC", "TATC", "CACA", "ACGT", "TTCC", "GGAT", "GTCT",
     "GCGC", "AGCC", "GTCA", "ACTA", "AAGG", "CTGT", "GGTC", "TCAA",
     "AAAG", "TCTA", "ACCT", "GACG", "TACG", "GTAA", "GAAA", "ACAA",
     "AGAA", "TCGA", "CATC", "GTAT", "CAAT", "CGTC", "ATAT", "CTAT",
     "CACC", "CGTT", "CGCT", "CGAT", "AAAT", "CTCC", "GGTT", "CTTC",
     "CACT", "GCTC", "GGGG", "TAGA", "CCGG", "AGAC", "TCGC", "AAAA",
     "CCAT", "GCCA", "ATCT", "GCTG", "CGAA", "GCCT", "CCGT", "AACG",
     "TGCC", "ACTG", "GTTG", "AGAG", "CCGC", "CATA", "TTGA", "TTTA"]
  - ["CCGA", "GTCA", "GCAG", "GGAT", "TGCT", "AATT", "GGAA", "TCCT",
     "TCTT", "AGTC", "TACG", "AATA", "AATG", "TTAA", "AAAC", "TACA",
     "GCCA", "TTAG", "GCGT", "CAGA", "AGCA", "GGAC", "ATCG", "AGTT",
     "AAGA", "ATAT", "TGAA", "TTCG", "GGTC", "GAAC", "CTGA", "TGTT",
     "TTGC", "CCAC", "TGTC", "GTGG", "TGCG", "ACAT", "GATG", "AAGC",
     "TACC", "GGAG", "CATT", "TTAT", "TGTG", "CGGT", "CGCA", "TGAG",
     "CGAT", "AACG", "CTAA", "CAGG", "TCAG", "TCGA", "ACAC", "CGGC",
     "GAGT", "AGGC", "GTAC", "TAGT", "TAGA", "CATC", "CGAC", "AACT",
     "CTAG", "ATCT", "GAAT", "CTAT", "AGAA", "GTAG", "ATTT", "CTCT",
     "GATC", "TGCA", "ATGG", "GCAT", "GGCG", "AATC", "GTAA", "GTAT",
     "TATT", "ACAG", "GATT", "CACT", "GACC", "CATA", "TATG", "TTCA",
     "TCCA", "GATA", "TCGT", "ATGC", "ACTT", "TCAT", "GAAA", "TTTT",
     "GTCC", "AGGA", "ATTC", "CGTC", "TAAT", "AGAG", "GTGT", "ATTA",
     "AAAG", "ACGA", "TAGC", "TTCC", "CAAC", "GGCA", "GCTC", "ATAG",
     "TGCC", "CAAT", "GTTG", "GGTG", "CTGC", "GCGG", "ACCG", "CCGC",
     "GGTA", "GGGA", "GCCG", "GCCT", "CCCA", "AACC", "CGAA", "TTTG"]
