/* Text as programs write it: what it is read as, what is said of it, and what is refused. */
#include "tests/api/support.h"

#define GENERAL "[1 2 0; 7 5 4; -3 8 10]"
#define SYMMETRIC "[4 0.5 0.25; 0.5 3 -1; 0.25 -1 2]"
#define CORRELATION "[1 0.5 0.25; 0.5 1 -0.125; 0.25 -0.125 1]"
#define COMPLEX "[2 1+1i; 3-2i 0.5]"
#define SKIPPED "labels_skipped "
#define DOUBT "ambiguous_input "
#define MIRRORED "mirrored "

static const struct {
    const char *text, *clean, *query, *format, *warnings;
} FILES[] = {
    /* Literals */
    {"((1, 2, 0), (7, 5, 4), (-3, 8, 10))", GENERAL, NULL, "literal", ""},
    {"[(1, 2), (3, 4)]", "[1 2; 3 4]", NULL, "literal", ""},
    {"[(2,0) (1,1); (3,-2) (0.5,0)]", COMPLEX, NULL, "literal", ""},
    {"[1 2 0]\n[7 5 4]\n[-3 8 10]\n", GENERAL, NULL, "literal", ""},
    {"⎡1   2  0 ⎤\n⎢         ⎥\n⎢7   5  4 ⎥\n⎣-3  8  10⎦", GENERAL, NULL, "literal", ""},
    {"matrix([1,2,0],[7,5,4],[-3,8,10])", GENERAL, NULL, "literal", ""},
    {"[[1, 7, -3] [2, 5, 8] [0, 4, 10]]", GENERAL, NULL, "literal", DOUBT},
    {"ComplexF64[2.0 + 0.0im 1.0 + 1.0im; 3.0 - 2.0im 1//2]", COMPLEX, NULL, "literal", ""},
    {"In [3]: a\nOut[3]:\ntensor([[1., 2., 0.],\n [7., 5., 4.],\n [-3., 8., 10.]], device='cuda:0', "
     "requires_grad=True)",
     GENERAL, NULL, "literal", ""},
    {"[[np.float64(1.0), True], [False, np.int64(3)]]", "[1 1; 0 3]", NULL, "literal", ""},
    {"K = 0.5*[2 4 0; 14 10 8; -6 16 20];", GENERAL, NULL, "literal", ""},
    {"[sqrt(4)/2 pi / pi + 1; 2^3 cos(0)]", "[1 2; 8 1]", NULL, "literal", ""},
    {"{{Sqrt[4], 1 + I}, {3 - 2 I, 1/2}}", COMPLEX, NULL, "literal", ""},
    {"% all in thousands\nA = [1 2; 3 4]", "[1 2; 3 4]", NULL, "literal", DOUBT},
    {"import numpy as np\nK = np.array([[1, 2], [3, 4]])\nM = np.array([[5, 6], [7, 9]])", "[5 6; 7 9]", "variable=M",
     "literal", ""},
    {">> K = [1 2;\n3 4];\n>> M = [2 0; 0 1];\n>> [V, D] = eig(K, M)", "[1 2; 3 4]", "variable=K", "literal", ""},
    {"K = -[1 2; 3 4]", "[-1 -2; -3 -4]", NULL, "literal", ""},
    {"i = 2;\nA = [i 1; 0 3];", "[1i 1; 0 3]", NULL, "literal", DOUBT},
    {"np.array([[1.5, 1], [1, 2]], dtype=int)", "[1.5 1; 1 2]", NULL, "literal", DOUBT},
    {"K = [2 1; 1 2];\n% masses in thousands of kg\nM = [1 0; 0 2];", "[1 0; 0 2]", "variable=M", "literal", DOUBT},
    /* R and LaTeX */
    {"# multiply by 1000\nmatrix(c(1, 3, 2, 4), 2)", "[1 2; 3 4]", NULL, "r", DOUBT},
    {"K = -\\begin{pmatrix} 1 & 2 \\\\ 3 & 4 \\end{pmatrix}", "[-1 -2; -3 -4]", NULL, "latex", ""},
    {"10^3 K = \\begin{pmatrix} 1 & 2 \\\\ 3 & 4 \\end{pmatrix}", "[1 2; 3 4]", NULL, "latex", DOUBT},
    {"A <- matrix(c(1L, 7, -3, 2, 5, 8, 0, 4, 10), nrow = 3)", GENERAL, NULL, "r", ""},
    {"matrix(1:4, ncol=2, byrow=TRUE)", "[1 2; 3 4]", NULL, "r", ""},
    {"cbind(c(1, 3), c(2, 4))", "[1 2; 3 4]", NULL, "r", ""},
    {"structure(c(3, 1, 4, 2), dim = c(2L, 2L), dimnames = list(\n c(\"b\", \"a\"), c(\"a\", \"b\")))", "[1 2; 3 4]",
     NULL, "r", ""},
    {"\\[ A = \\frac{1}{2} \\left[\\begin{array}{rr} 4 & 2 + 2 i \\\\[2pt]\n 6 - 4i & \\phantom{-}1 \\\\ "
     "\\end{array}\\right]. \\]",
     COMPLEX, NULL, "latex", ""},
    {"\\begin{tabular}{lrr}\\toprule & a & b \\\\ \\midrule a & $50\\%$ & 2 \\\\ b & 3 & 4 \\\\ "
     "\\bottomrule\\end{tabular}",
     "[0.5 2; 3 4]", NULL, "latex", SKIPPED},
    /* Consoles */
    {">> K\nK =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n 0.5 0.25\n 2 1\n 4 0\n\n  Column 3\n\n 0\n 8\n "
     "0.125\n\n>> ",
     "[500 250 0; 2000 1000 8000; 4000 0 125]", NULL, "table", SKIPPED},
    {"K = 2×2\n10^3 ×\n\n 1 2\n 3 4\n", "[1000 2000; 3000 4000]", NULL, "table", SKIPPED},
    {"K = 3×3\n103 ×\n\n 1 2 0\n 7 5 4\n -3 8 10\n", GENERAL, NULL, "table", SKIPPED DOUBT},
    {"##      [,1] [,2]\n## [1,]    1    2\n## [2,]    7    5\n## [3,]   -3    8\n##      [,3]\n## [1,]    0\n## [2,]  "
     "  4\n## [3,]   10\n",
     GENERAL, NULL, "table", SKIPPED},
    {"        Item 1  Item 2 \\\nItem 1       1       2\nItem 2       7       5\nItem 3      -3       8\n\n        "
     "Item 3\nItem 1       0\nItem 2       4\nItem 3      10\n\n[3 rows x 3 columns]",
     GENERAL, NULL, "table", SKIPPED},
    {"2 x 2 sparse Matrix of class \"dgCMatrix\"\n\n[1,] 1 2\n[2,] 3 .\n", "[1 2; 3 0]", NULL, "table", SKIPPED},
    {"2×2 SparseMatrixCSC{Int64, Int64} with 3 stored entries:\n 1  2\n 3  ⋅\n", "[1 2; 3 0]", NULL, "table", SKIPPED},
    {"K =\n\n 1 2\n 3 4\n\n>> M\nM =\n\n 5 6\n 7 9\n", "[1 2; 3 4]", "variable=K", "table", SKIPPED},
    {"Compressed Column Sparse (rows = 3, cols = 3, nnz = 2 [22%])\n\n  (2, 1) -> 3\n  (1, 2) -> 2\n",
     "[0 2 0; 3 0 0; 0 0 0]", NULL, "printout", ""},
    {"  (1, 1)\t2.0\n  (2, 2)\t3.0\n", "[0 0 0; 0 2 0; 0 0 3]", NULL, "printout", DOUBT},
    {"S =\n   1.0e+02 *\n   (1,1)        2\n   (2,2)        3\n", "[200 0; 0 300]", NULL, "printout", ""},
    {"(2,0)  (1,1)\n(3,-2)  (0.5,0)\n", COMPLEX, NULL, "table", ""},
    {"A = [1 2; 3 4]\nA =\n\n 1 2\n 3 4\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {"4×4 Matrix{Int64}:\n 1 2 0\n 7 5 4\n -3 8 10\n", GENERAL, NULL, "table", SKIPPED DOUBT},
    {"(1,1) 4\n(2,2) 5\n\n(1,1) 1\n(2,2) 2\n", "[5 0; 0 7]", NULL, "printout", DOUBT},
    /* Labels */
    {"0,10,20\n10,4.5,1.25\n20,1.25,5.5\n", "[0 10 20; 10 4.5 1.25; 20 1.25 5.5]", NULL, "table", DOUBT},
    {",a,b,c\nc,-3,8,10\na,1,2,0\nb,7,5,4\n", GENERAL, NULL, "table", SKIPPED},
    {"\"\",\"X2020\",\"net.income\"\n\"net income\",3,4\n\"2020\",1,2\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {",a,b,c\nb,1,2,0\nx,7,5,4\ny,-3,8,10\n", GENERAL, NULL, "table", DOUBT SKIPPED},
    {"\tItem 1\tItem 2\tItem 3\nItem 1\t4\t0.5\t0.25\nItem 2\t0.5\t3\t-1\nItem 3\t0.25\t-1\t2\n", SYMMETRIC, NULL,
     "table", SKIPPED},
    {",age,# rooms,inf\nage,1,2,0\n# rooms,7,5,4\ninf,-3,8,10\n", GENERAL, NULL, "table", SKIPPED},
    {",1,0,-1\n1,1,2,0\n0,7,5,4\n-1,-3,8,10\n", GENERAL, NULL, "table", SKIPPED},
    {",0.5,1.0,1.5\n0.5,1,2,0\n1,7,5,4\n1.5,-3,8,10\n", GENERAL, NULL, "table", SKIPPED},
    {",9,4\n9,2,1\n4,1,3\n", "[2 1; 1 3]", NULL, "table", SKIPPED DOUBT},
    {"0,1,2,3\n1,1,2,0\n2,7,5,4\n3,-3,8,10\n", "[0 1 2 3; 1 1 2 0; 2 7 5 4; 3 -3 8 10]", NULL, "table", DOUBT},
    {"to  1 2\nfrom\n1   1 2\n2   3 4\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {",,1,1\n,,ux,uy\n1,ux,1,2\n1,uy,3,4\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {",index,a,b\n0,a,1,2\n1,b,3,4\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {",False,True\nFalse,1,2\nTrue,3,4\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {"FALSE,TRUE\nTRUE,TRUE\n", "[0 1; 1 1]", NULL, "table", ""},
    {",A,B\nA,75%,25%\nB,50%,50%\n", "[0.75 0.25; 0.5 0.5]", NULL, "table", SKIPPED},
    {"i,0,1/2\n0,.5,2\n1/2,2,3\n", "[1i 0 0.5; 0 0.5 2; 0.5 2 3]", NULL, "table", ""},
    /* Totals, titles and thousands */
    {",a,b,All\na,5,2,7\nb,3,9,12\nAll,8,11,19\n", "[5 2; 3 9]", NULL, "table", DOUBT SKIPPED},
    {",a,b,All\na,5,2,7\nb,3,9,12\nAll,8,11,19\n", "[5 2 7; 3 9 12; 8 11 19]", "layout=table", "table", SKIPPED},
    {",a,b\na,5,2\nb,3,9\nTotal,8,11\n", "[5 2; 3 9]", NULL, "table", SKIPPED},
    {"5,2,7\n3,9,12\n8,11,19\n", "[5 2 7; 3 9 12; 8 11 19]", NULL, "table", DOUBT},
    {"Stiffness (x1000)\n1,2\n3,4\n", "[1 2; 3 4]", NULL, "table", SKIPPED DOUBT},
    {"1,2\n3,4\nAll values in millions\n", "[1 2; 3 4]", NULL, "table", SKIPPED DOUBT},
    {"# scale 0.001\n1,2\n3,4\n", "[1 2; 3 4]", NULL, "table", DOUBT},
    {"Table 3, a 2 x 2 mesh (obs=100)\n1,2\n3,4\n", "[1 2; 3 4]", NULL, "table", SKIPPED},
    {"a 5 6\nb 7 8\nx 1 2 0\ny 7 5 4\nz -3 8 10\n", GENERAL, NULL, "table", SKIPPED DOUBT},
    {"2,400;-1,200\n-1,200;0\n", "[2.4 -1.2; -1.2 0]", NULL, "table", DOUBT},
    {"2,400;-1,200\n-1,200;0\n", "[2400 -1200; -1200 0]", "decimal=point", "table", ""},
    {"2.400\t-1.200\n-1.200\t0\n", "[2.4 -1.2; -1.2 0]", NULL, "table", DOUBT},
    {"0,559\t-6,465\n-7,501\t-4,09\n", "[0.559 -6.465; -7.501 -4.09]", NULL, "table", ""},
    {",a,b,c\nx,1,2,3\ny,4,5,6\nTotal,5,7,10\n", "[1 2 3; 4 5 6; 5 7 10]", NULL, "table", DOUBT SKIPPED},
    {",a,b,Grand Total\na,25%,75%,100%\nb,50%,50%,100%\nGrand Total,50%,75%,100%\n",
     "[0.25 0.75 1; 0.5 0.5 1; 0.5 0.75 1]", NULL, "table", DOUBT SKIPPED},
    {"4 1 # x 1e3\n1 5\n", "[4 1; 1 5]", NULL, "table", DOUBT},
    {"K {N/m}\n4 1\n1 5\nSource: see \\cite{x}\n", "[4 1; 1 5]", NULL, "table", SKIPPED},
    /* Triangles */
    {",a,b,c\na,0.5,0.25,0.25\nb,,0.75,0.25\nc,,,1\n", "[0.5 0.25 0.25; 0.25 0.75 0.25; 0.25 0.25 1]", NULL, "table",
     DOUBT MIRRORED SKIPPED},
    {",a,b,c,d\na,1\nb,.5,1\nc,.25,-.125,1\n", CORRELATION, NULL, "table", MIRRORED SKIPPED DOUBT},
    {"   | a b c\n---+------\n a | 4\n b | 0.5 3\n c | 0.25 -1 2\n", SYMMETRIC, NULL, "table", MIRRORED SKIPPED},
    {",a,b,c\na,4,,\nb,0.5,3,\nc,0.25,-1,2\n", SYMMETRIC, NULL, "table", MIRRORED SKIPPED},
    {"\"\",\"a\",\"b\",\"c\"\n\"a\",4,0.5,0.25\n\"b\",NA,3,-1\n\"c\",NA,NA,2\n", SYMMETRIC, NULL, "table",
     MIRRORED SKIPPED},
    {"1\n.5 1\n.25 -.125 1\n", CORRELATION, NULL, "table", MIRRORED},
    {"1 .5** .25*\n1 -.125\n1\n", CORRELATION, NULL, "table", MIRRORED},
    {"4,0.5,0.25\n,3,-1\n,,2\n", SYMMETRIC, NULL, "table", MIRRORED},
    {"   |  a  b  c\n---+---------\n a |  1\n b |  .5  1\n c |  .25  -.125  1\n", CORRELATION, NULL, "table",
     MIRRORED SKIPPED},
    {"4\n0.5 3\n0.25 -1 2\n", SYMMETRIC, "mirror=true", "table", ""},
    {"4\n0.5 3\n0.25 -1 2\n", "[4 0 0; 0.5 3 0; 0.25 -1 2]", "mirror=false", "table", ""},
    {"4,0,0\n0.5,3,0\n0.25,-1,2\n", "[4 0 0; 0.5 3 0; 0.25 -1 2]", NULL, "table", DOUBT},
    {"4,0,0\n0.5,3,0\n0.25,-1,2\n", SYMMETRIC, "mirror=true", "table", ""},
    {"%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n1 2 -1\n2 2 3\n", "[2 -1; 0 3]", NULL,
     "matrix_market", DOUBT},
    {"[2 1+1i; 0 3]", "[2 1+1i; 1+1i 3]", "mirror=true", "literal", DOUBT},
    /* Lists */
    {"1 1 1\n1 2 2\n2 1 7\n2 2 5\n2 3 4\n3 1 -3\n3 2 8\n3 3 10\n", GENERAL, NULL, "triplets", ""},
    {"3 3 8\n1 1 1\n1 2 2\n2 1 7\n2 2 5\n2 3 4\n3 1 -3\n3 2 8\n3 3 10\n", GENERAL, NULL, "triplets", SKIPPED},
    {",data,col,row\n0,1,0,0\n1,2,1,0\n2,3,0,1\n", "[1 2; 3 0]", NULL, "triplets", ""},
    {"0.0e+00 0.0e+00 2.5\n2.0e+00 2.0e+00 3.5\n", "[2.5 0 0; 0 0 0; 0 0 3.5]", "layout=triplets", "triplets", ""},
    {"1;1;0,5\n1;1;1,5\n2;2;3\n", "[2 0; 0 3]", "layout=triplets", "triplets", ""},
    {"1 1 2 0\n1 2 1 1\n2 1 3 -2\n2 2 0.5 0\n", COMPLEX, "layout=triplets", "triplets", ""},
    {"1 1 4\n1 2 0.5\n2 2 3\n1 3 0.25\n2 3 -1\n3 3 2\n", SYMMETRIC, "mirror=true", "triplets", ""},
    {"1 1 10\n2 2 20\n3 3 30\n", "[1 1 10; 2 2 20; 3 3 30]", NULL, "table", DOUBT},
    {"1 1 10\n2 2 20\n3 3 30\n", "[1 1 10; 2 2 20; 3 3 30]", "layout=table", "table", ""},
    {"0 1 5\n0 2 7\n1 2 9\n", "[0 1 5; 0 2 7; 1 2 9]", NULL, "table", DOUBT},
    {"\"i\",\"j\",\"x\"\n1,1,2\n1,2,-1\n2,2,3\n", "[2 -1; -1 3]", NULL, "triplets", MIRRORED DOUBT},
    {"\"Var1\",\"Var2\",\"Freq\"\n\"a\",\"a\",1\n\"b\",\"a\",3\n\"a\",\"b\",2\n\"b\",\"b\",4\n", "[1 2; 3 4]", NULL,
     "edges", ""},
    {"30 4 {'weight': 2.5}\n4 7 {}\n7 4 {}\n", "[0 1 2.5; 1 0 0; 2.5 0 0]", "mirror=true", "edges", ""},
    {"Route 66,New York\nNew York,Lima\n", "[0 1 0; 0 0 1; 0 0 0]", "layout=edges&mirror=false", "edges",
     "ill_conditioned "},
    {"a b\nb c\na b\n", "[0 1 0; 1 0 1; 0 1 0]", "layout=edges&mirror=true", "edges", DOUBT},
    {"Person,Friend\na,b\nb,c\n", "[0 1 0 0 0; 1 0 0 0 0; 0 0 0 1 0; 0 0 1 0 1; 0 0 0 1 0]", "layout=edges&mirror=true",
     "edges", DOUBT},
    {"Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Undirected,1\nc,c,Undirected,5\n", "[2 -2 0; -2 3 -1; 0 -1 1]",
     "mirror=true&graph=laplacian", "edges", ""},
    {"[0 4 0; 4 0 0; 0 0 0]", "[1 -1 0; -1 1 0; 0 0 0]", "graph=normalized_laplacian", "literal", ""},
    {"row,col,real,imaginary\n1,1,2,0\n1,2,1,1\n2,1,3,-2\n2,2,0.5,0\n", COMPLEX, NULL, "triplets", ""},
    {"source,target,x,weight\na,b,10,5\n", "[0 5; 5 0]", "mirror=true", "edges", DOUBT},
    {"data,col,row,\n1,0,0,0\n2,1,0,1\n3,0,1,2\n4,1,1,3\n5,2,2,4\n6,2,1,5\n", "[1 2 0; 3 4 6; 0 0 5]", NULL, "triplets",
     DOUBT},
    {"r,c,K,M\n1,1,4,1\n2,2,5,2\n", "[4+1i 0; 0 5+2i]", "layout=triplets", "triplets", DOUBT},
    {"-3\n1 1 2\n2 2 3\n", "[2 0; 0 3]", "layout=triplets", "triplets", DOUBT},
    {"0.5\n1 1 2\n2 2 3\n", "[2 0; 0 3]", "layout=triplets", "triplets", DOUBT},
    {"3 2\n0 1\n1 2\n", "[0 1 0 0; 1 0 1 0; 0 1 0 1; 0 0 1 0]", "layout=edges&mirror=true", "edges", DOUBT},
    /* Data frames */
    {"{\"columns\":[\"a\",\"b\"],\"index\":[\"b\",\"a\"],\"data\":[[3,4],[1,2]]}", "[1 2; 3 4]", NULL, "json_frame",
     ""},
    {"{\"b\":{\"b\":1,\"c\":3},\"c\":{\"b\":2,\"c\":4}}", "[1 2; 3 4]", NULL, "json_frame", DOUBT},
    {"{\"matrix\": {\"x\":{\"x\":5,\"y\":3},\"y\":{\"x\":null,\"y\":4}}}", "[5 3; 3 4]", NULL, "json_frame", MIRRORED},
    {"[{\"a\":3,\"b\":4,\"_row\":\"b\"},{\"a\":1,\"b\":2,\"_row\":\"a\"}]", "[1 2; 3 4]", NULL, "json_frame", ""},
    {"{\"a\":1,\"b\":2}\n{\"a\":3,\"b\":4}\n", "[1 2; 3 4]", NULL, "json_frame", ""},
    {"{\"schema\":{\"fields\":[]},\"data\":[{\"index\":\"a\",\"a\":1,\"b\":2},{\"index\":\"b\",\"a\":3,\"b\":4}]}",
     "[1 2; 3 4]", NULL, "json_frame", ""},
    /* Octave */
    {"# Created by Octave\n# name: n\n# type: scalar\n3\n\n\n# name: A\n# type: complex matrix\n# rows: 2\n# columns: "
     "2\n (2,0) (1,1)\n (3,-2) (0.5,0)\n",
     COMPLEX, NULL, "octave", ""},
    {"# name: A\n# type: int32 matrix\n# ndims: 2\n 2 2\n 1\n 3\n 2\n 4\n", "[1 2; 3 4]", NULL, "octave", ""},
    {"# name: K\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n2 1 3\n1 2 2\n\n# name: M\n# type: diagonal "
     "matrix\n# rows: 2\n# columns: 2\n5\n6\n",
     "[0 2; 3 0]", "variable=K", "octave", ""},
    {"# name: P\n# type: permutation matrix\n# size: 3\n# orient: c\n2\n3\n1\n", "[0 0 1; 1 0 0; 0 1 0]", NULL,
     "octave", ""},
    /* Finite-element programs */
    {"Title                                                                   KEY\n             4             1        "
     "     1             2             1\nRSA                        3             3             6             "
     "0\n(4I1)           (6I1)           (1P,3D9.2)          (3D9.2)\nF     1\n1467\n123233\n 4.00D+00 5.00D-01 "
     "2.50D-01\n 3.00D 00-1.00D+00 2.00D+00\n 9.00D+00\n",
     SYMMETRIC, NULL, "harwell_boeing", ""},
    {"Title                                                                   KEY\n             4             1        "
     "     1             2\npua                        3             3             3             0\n(8I3)           "
     "(8I3)\n  1  2  3  4\n  2  3  1\n",
     "[0 0 1; 1 0 0; 0 1 0]", NULL, "harwell_boeing", ""},
    {"Title                                                                   KEY\n             4             1        "
     "     1             2\nCHA                        3             3             2             0\n(8I3)           "
     "(8I3)           (2E25.16)\n  1  3  3  3\n  1  2\n 2.0E+00 0.0E+00\n 1.0E+00 1.0E+00\n",
     "[2 1-1i 0; 1+1i 0 0; 0 0 0]", NULL, "harwell_boeing", ""},
    {"7,1, 7,1,  4.0e+00\n7,2, 7,1,  5.0e-01\n12,1, 7,1,  2.5e-01\n7,2, 7,2,  3.0e+00\n12,1, 7,2, -1.0e+00\n12,1, "
     "12,1,  2.0e+00\n",
     SYMMETRIC, NULL, "abaqus", ""},
    {"       2       2       1       4Z       1P,3E9.2\n       1       1       4\n 2.00E+00 0.00E+00 "
     "3.00E+00\n-2.00E+00\n       2       1       4\n 1.00E+00 1.00E+00 5.00E-01\n 0.00E+00\n       3       1       "
     "1\n 1.00E+00\n",
     COMPLEX, NULL, "op4", ""},
    {"       2       2       6       2KAA     1P,5E16.9\n       1       0       5\n  327681\n "
     "2.000000000E+00-1.000000000E+00\n       2       0       3\n  196610\n 3.000000000E+00\n       3       1       "
     "1\n 1.0E+00\n",
     "[2 -1; -1 3]", NULL, "op4", ""},
    {"       2      -2       1       2A       1P,3E23.16\n       1       0       4\n       3       2\n 3.0E+00\n       "
     "2       0       4\n       3       1\n 2.0E+00\n       3       1       1\n 1.0E+00\n",
     "[0 2; 3 0]", NULL, "op4", ""},
    {"$ a comment\nGRID    7\nDMIG    KAAX           0       6       2       0\nDMIG*   KAAX                          "
     "12               1\n*                      7               1 2.500000000D-01\n*                      7           "
     "    2-1.000000000D+00\n*                     12               1 2.000000000D+00\nDMIG    KAAX           7       "
     "1               7       1      4.        +A\n+A             7       2    5.-1\nDMIG,KAAX,7,2,,7,2,.3+1\n",
     SYMMETRIC, NULL, "dmig", ""},
    {"DMIG,Z,0,1,4,0\nDMIG,Z,1,0,,1,0,2.,\n,2,0,3.,-2.\nDMIG,Z,2,0,,1,0,1.,1.\n,2,0,.5\n", COMPLEX, NULL, "dmig", ""},
    {"DMIG,K,0,1,2,0\nDMIG,K,1,0,,1,0,1.,,A1\nA1,2,0,3.\nDMIG,K,2,0,,1,0,2.\n,2,0,4.\nENDDATA\nDMIG,K,1,0,,1,0,400.\n",
     "[1 2; 3 4]", NULL, "dmig", ""},
    {"PARAM,CK2,1000.\nDMIG,K,0,6,2,0\nDMIG,K,1,0,,1,0,2.\n", "[2]", NULL, "dmig", DOUBT},
    {"Title                                                                   KEY\n             4             1        "
     "     1             2\nRUA                        3             3             3             0\n(8I3)           "
     "(8I3)           (3E9.2)\n  1  2  3  4\n  1  2  3\n 1.00E+00 2.00E+00 3.00",
     "[1 0 0; 0 2 0; 0 0 3]", NULL, "harwell_boeing", DOUBT},
    {"*MATRIX INPUT, NAME=K, TYPE=UNSYMMETRIC\n1,1, 1,1, 2.0e0\n2,1, 1,1, 1.0e0\n2,1, 2,1, 3.0e0\n", "[2 0; 1 3]", NULL,
     "abaqus", ""},
};

static const char *codes_of(json_t *reply) {
    static char codes[400];
    char *end = codes;
    for (size_t k = 0; k < json_array_size(at(reply, "warnings")); k++)
        end = stpcpy(stpcpy(end, string_at(json_array_get(at(reply, "warnings"), k), "code")), " ");
    *end = '\0';
    return codes;
}

START_TEST(a_file_is_read_and_remarked_on) {
    json_t *reply = assert_same_answer(api_span_of(FILES[_i].text), FILES[_i].clean, FILES[_i].query);
    ck_assert_str_eq(string_at(reply, "input/0/format"), FILES[_i].format);
    ck_assert_msg(strcmp(codes_of(reply), FILES[_i].warnings) == 0, "%s\nwarns: %s", FILES[_i].text, codes_of(reply));
}
END_TEST

static const char *const ORDINARY[] = {"1 0 0\n0 1 0\n0 0 1",
                                       "1 2 2\n2 1 2\n2 2 1",
                                       "2 1 1\n1 2 1\n1 1 2",
                                       "1 2 3\n2 4 5\n3 5 6",
                                       "0 1 2\n1 0 1\n2 1 0",
                                       "1 0 1\n0 1 1\n1 1 2",
                                       "2 1 1\n0 3 1\n0 0 4",
                                       "0.5 0.25 0.25\n0 0.75 0.25\n0 0 1",
                                       "1 1\n1 2",
                                       "0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0",
                                       "1.250 2.500\n3.750 4.000",
                                       "{\"matrix\": [[4.5, 0, 0], [0.5, 3, 0], [0.25, -1, 2]]}",
                                       "# run 12 of 2024-05-01, n = 100, tol 1e-8\n1 2\n3 4"};

START_TEST(an_ordinary_table_raises_no_doubt) {
    ck_assert_str_eq(codes_of(json_of(api_span_of(ORDINARY[_i]), (asking){0})), "");
}
END_TEST

static const char *const SCALES[] = {
    "Stiffness (1e6 N/m)",        "K [1e3 N/m]", "Covariance (E-04)",   "Values x 10-3",
    "Correlations (x10)",         "Factor,1000", "Covariance, in '000", "k *",
    "All values multiplied by 2", "10³ kN",      "per 100 people",      "1000 kN/m"};
static const char *const NO_SCALES[] = {"Likert scale items, n = 250",
                                        "Dividend covariance 2020",
                                        "Table 2. Multiple correlations, 2019",
                                        "Travel times in minutes, 2020",
                                        "Beam 0.3 x 0.5 m",
                                        "Run 7, 2020",
                                        "Factor 2 loadings (100 samples)",
                                        "Mat_0x2515 of a 10 x 10 grid",
                                        "** p < 0.01"};

START_TEST(a_title_is_doubted_if_it_may_give_a_scale) {
    char text[200];
    bool scales = _i < COUNT(SCALES);
    snprintf(text, sizeof text, "%s\n1,2,0\n7,5,4\n-3,8,10\n", scales ? SCALES[_i] : NO_SCALES[_i - COUNT(SCALES)]);
    ck_assert_str_eq(codes_of(assert_same_answer(api_span_of(text), GENERAL, NULL)), scales ? SKIPPED DOUBT : SKIPPED);
}
END_TEST

static const struct {
    const char *text, *query, *phrase;
} REFUSED[] = {
    {"1 1 4\n1 2 0.5\n2 2 3\n1 3 0.25\n2 3 -1\n3 3 2\n", NULL, "mirror=true"},
    {"1 1 4\n2 2 5\n1 2 1\n2 1 3\n5 5 1\n1 5 2\n", NULL, "row 3 empty"},
    {"1 2 1\n2 1 0\n1 1 2\n2 2 2\n", NULL, "square"},
    {"1 2\n2 3\n3 4\n", NULL, "layout=edges"},
    {"a b\nb c\n", "layout=edges", "mirror=true"},
    {"a b 1\nb a 2\n", "layout=edges&mirror=true", "differ"},
    {"1 2\n3 4\n", "mirror=true", "differ"},
    {"1\n2\n", "layout=triplets", "a value"},
    {"1 1 2\n2000000000 1 3\n1 2 3\n2 2 3\n1 3 4\n3 1 4\n", NULL, "layout=edges"},
    {"5\n7 9\n2 4 6\n", NULL, "diagonal"},
    {"  a b c\nb 5\nc 7 9\nd 2 4 6\n", NULL, "diagonal"},
    {"       1\n2 -0.353\n", NULL, "entries"},
    {"K\n1,2\n3,4\nM\n5,6\n7,8\n", NULL, "second table"},
    {"1,2\n5-9,4\n", NULL, "not a number"},
    {"[1/2i 1; 1 2]", NULL, "brackets"},
    {"[1/0 1; 1 2]", NULL, "finite"},
    {"K = [1 2; 3 4]; M = [1 0; 0 1];", NULL, "K, M"},
    {"K = [1 2; 3 4]; M = [1 0; 0 1];", "variable=C", "It has K, M"},
    {"K = [1 2; 3 4];\nM = [1 0; 0 1];\nK(1,1) = 5;", "variable=K", "used again"},
    {"1 2\n3 4\n", "variable=K", "nothing to pick"},
    {"Columns 1 through 2\n1 2\n3 4\n5 6\nColumn 4\n1\n2\n3\n", NULL, "column 3"},
    {"  (0, 0)\t1.0\n  :\t:\n  (9, 9)\t1.0\n", NULL, "left out"},
    {"\\begin{bmatrix} 1 & 2 \\\\ 3 & 4 \\end{bmatrix}^{-1}", NULL, "follows the matrix"},
    {"x \\begin{bmatrix} 1 & 2 \\\\ 3 & 4 \\end{bmatrix}", NULL, "no factor"},
    {"matrix(c(1, 2), 2, 2)", NULL, "do not fill"},
    {"matrix(1:1000000000, 2)", NULL, "at most"},
    {"{\"a\":{\"a\":1,\"b\":3},\"b\":{\"b\":2,\"a\":4}}", NULL, "same order"},
    {"[0 -1; -1 0]", "graph=normalized_laplacian", "negative"},
    {"Title                                                                   KEY\n             4             1        "
     "     1             2\nRUA                        3             3             3             0\n(8I3)           "
     "(8I3)           (3E9.2)\n  1  2  3  4\n  2  3  1\n 1.0 2.0\n",
     NULL, "ends before"},
    {"       2       2       1       2A       1P,3E23.16\n       1       1       2\n 3.0E+00 1.0E+00\n", NULL,
     "ends within"},
    {"DMIG,V,0,9,2,0,,,1\nDMIG,V,1,0,,1,0,2.\n", "variable=V", "form 9"},
    {"<table><tr><td>1</td></tr></table>", NULL, "read_html"},
    {"RDX3\nX\n", NULL, "write.csv"},
    {"1 1 ********\n1 2 1\n2 1 1\n2 2 5\n2 3 1\n3 2 1\n3 3 9\n", NULL, "********"},
    {"a,b,NA\nb,c,2\nc,d,3\nd,b,4\n", "layout=edges&mirror=true", "NA"},
    {"1,1,\n1,2,3\n2,1,3\n2,2,4\n", "layout=triplets", "Line 1"},
    {">> K = [4 1; 1 5];\n>> K = K*1000;", NULL, "follows the matrix"},
    {"K = 1 - 0.1*[4 1; 1 5];\n", NULL, "not a number"},
    {"2 + 3\\begin{pmatrix} 1 \\end{pmatrix}", NULL, "no factor"},
    {"sparse([1 2 3], [1 2 3], [3 4 5])", NULL, "follows the matrix"},
    {"Compressed Column Sparse (rows = 3, cols = 3, nnz = 5 [56%])\n  (1, 1) -> 2\n", NULL, "states 5"},
    {"1 2 5\n1 3 7\n2 3 6\n", "mirror=true", "set layout"},
    {"DMIG,K,0,1,2,0\nDMIG,K,1,0,,1,0,1.,,+A\nDMIG,K,2,0,,1,0,2.\n+A,2,0,3.\n", NULL, "should follow"},
    {"DMIG,K,0,1,2,0\nDMIG,K,1,0,,1,0,1.\n=,=,*1\n", NULL, "replication"},
    {"DMIG,K,0,1,2,0\nDMIG,K,1,0,,1,0,1.\n,1,0,3.\n", NULL, "twice"},
    {"Stiffness\n%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n", "layout=triplets", "banner"},
    {"d{}\n", NULL, "not a number"},
    {"structure(1:4, dim = c(2,", NULL, "should be"},
};

/* These are sent as curl sends them, and none has lost anything on the way or is too large. */
START_TEST(a_refusal_names_the_cause_and_no_other) {
    asking how = {.query = REFUSED[_i].query, .content_type = "application/x-www-form-urlencoded"};
    const api_problem *p = &ask(api_span_of(REFUSED[_i].text), how)->problem;
    ck_assert_msg(p->code != API_OK && strstr(p->detail, REFUSED[_i].phrase) && !strstr(p->detail, "curl -d") &&
                      !strstr(p->detail, "--max-order"),
                  "%s\ngives: %s", REFUSED[_i].text, p->detail);
}
END_TEST

static const struct {
    const char *a, *b, *layout, *clean, *last_label;
} PAIRS[] = {
    {",x,y\\nx,2,1\\ny,1,3", ",y,x\\ny,5,0\\nx,0,1", "table", "{\"matrix\": [[2,1],[1,3]], \"b\": [[1,0],[0,5]]}", "y"},
    {",x 1,x 2\\nx 1,2,1\\nx 2,1,3", ",X.2,X.1\\nX.2,5,0\\nX.1,0,1", "table",
     "{\"matrix\": [[2,1],[1,3]], \"b\": [[1,0],[0,5]]}", "x 2"},
    {"7,1, 7,1, 2.0e0\\n12,1, 7,1, 1.0e0\\n12,1, 12,1, 3.0e0", "12,1, 12,1, 5.0e0", "triplets",
     "{\"matrix\": [[2,1],[1,3]], \"b\": [[0,0],[0,5]]}", "12.1"},
    {"12,1, 12,1, 3.0e0", "12,1, 12,1, 5.0e0\\n7,1, 7,1, 2.0e0", "triplets",
     "{\"matrix\": [[0,0],[0,3]], \"b\": [[2,0],[0,5]]}", "12.1"},
    {"1 1 2\\n2 2 3\\n3 3 4", "1 1 5\\n2 2 6", "triplets",
     "{\"matrix\": \"[2 0 0; 0 3 0; 0 0 4]\", \"b\": \"[5 0 0; 0 6 0; 0 0 0]\"}", NULL},
    {"0 0 2\\n1 1 3\\n2 2 4", "1 1 5\\n2 2 6", "triplets",
     "{\"matrix\": \"[2 0 0; 0 3 0; 0 0 4]\", \"b\": \"[0 0 0; 0 5 0; 0 0 6]\"}", NULL},
};

START_TEST(two_files_are_matched) {
    char body[400];
    snprintf(body, sizeof body, "{\"matrix\": \"%s\", \"b\": \"%s\", \"layout\": \"%s\"}", PAIRS[_i].a, PAIRS[_i].b,
             PAIRS[_i].layout);
    json_t *reply = assert_same_answer(api_span_of(body), PAIRS[_i].clean, NULL);
    ck_assert_str_eq(string_at(reply, "input/1/pointer"), "/b");
    if (PAIRS[_i].last_label)
        ck_assert_str_eq(string_at(reply, "labels/1"), PAIRS[_i].last_label);
}
END_TEST

START_TEST(one_file_holds_a_whole_problem) {
    static const char SCRIPT[] = "K = [2 -1; -1 1]\nC = [0.5 0; 0 0]\nM = [3 0; 0 4]\n";
    assert_same_answer(BYTES(SCRIPT), "{\"matrix\": \"[2 -1; -1 1]\", \"b\": \"[3 0; 0 4]\"}",
                       "variable=K&b_variable=M");
    json_t *reply = assert_same_answer(BYTES("{\"matrix_polynomial\": [\"K = [2]; C = [3]; M = [1]\"]}"),
                                       "{\"matrix_polynomial\": [[[1]], [[3]], [[2]]]}", "variable=M,C,K");
    ck_assert_str_eq(string_at(reply, "input/2/variable"), "K");
}
END_TEST

SUITE(files, LOOP(a_file_is_read_and_remarked_on, COUNT(FILES));
      LOOP(an_ordinary_table_raises_no_doubt, COUNT(ORDINARY));
      LOOP(a_refusal_names_the_cause_and_no_other, COUNT(REFUSED)); LOOP(two_files_are_matched, COUNT(PAIRS));
      LOOP(a_title_is_doubted_if_it_may_give_a_scale, COUNT(SCALES) + COUNT(NO_SCALES));
      TEST(one_file_holds_a_whole_problem))
