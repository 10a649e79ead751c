/* Formats that people bring and that are not read. Each is named, with a line that converts it. */
#include "api/formats/formats.h"

#define R_LINE "write.csv(A, \"A.csv\"), or Matrix::writeMM(A, \"A.mtx\") if it is sparse."
#define GRAPH_LINE(read) \
    "In Python: scipy.sparse.save_npz(\"G.npz\", networkx.to_scipy_sparse_array(networkx." read "))."
#define PETSC_LINE "Write the matrix with -mat_view :A.mtx:ascii_matrixmarket."

typedef struct {
    api_span mark;
    const char *advice;
} foreign;

#define MARK(bytes) \
    { bytes, sizeof(bytes) - 1 }

static const char MAT_73[] =
    "This is a MAT-file of version 7.3, which is HDF5. In MATLAB: save(\"A.mat\", \"A\", \"-v7\").";
static const char RDATA[] = "This is an RData file. In R: load(\"A.RData\"); " R_LINE;
static const char RDS[] = "This is an RDS file. In R: A <- readRDS(\"A.rds\"); " R_LINE;
static const char PICKLE[] = "This is a pickle, which could run code and is never opened. In Python: "
                             "numpy.save(\"A.npy\", A), or scipy.sparse.save_npz(\"A.npz\", A) if it is sparse.";
static const char REPACK[] = "This is a 7z or RAR archive. Unpack it, or pack it as zip or tar.";

static const foreign BEGINNINGS[] = {
    {MARK("MATLAB 7.3"), MAT_73},
    {MARK("\x89HDF"), "This is an HDF5 file. In Python: numpy.save(\"A.npy\", h5py.File(\"A.h5\")[\"A\"]). In Octave: "
                      "save -v7 A.mat A."},
    {MARK("Octave-1-"), "This is Octave's binary format. In Octave: save -v7 A.mat A."},
    {MARK("RDX2\n"), RDATA},
    {MARK("RDX3\n"), RDATA},
    {MARK("RDA2\n"), RDATA},
    {MARK("RDA3\n"), RDATA},
    {MARK("X\n\0\0\0"), RDS},
    {MARK("\x80\x02"), PICKLE},
    {MARK("\x80\x03"), PICKLE},
    {MARK("\x80\x04"), PICKLE},
    {MARK("\x80\x05"), PICKLE},
    {MARK("\0\x12{P"), "This is PETSc's binary format. " PETSC_LINE},
    {MARK("\xD0\xCF\x11\xE0"), "This is an .xls workbook, or one with a password. Save it as .xlsx without one."},
    {MARK("PAR1\x15"), "This is a Parquet file. In Python: pandas.read_parquet(\"A.parquet\").to_csv(\"A.csv\")."},
    {MARK("ARROW1"), "This is a Feather file. In Python: pandas.read_feather(\"A.feather\").to_csv(\"A.csv\")."},
    {MARK("\x18\0\0\0"),
     "This may be a binary OP4 file. Have Nastran write it as text, by ASSIGN OUTPUT4 with FORMATTED."},
    {MARK("7z\xBC\xAF"), REPACK},
    {MARK("Rar!\x1A"), REPACK}};

/* Each is looked for in the beginning of a text that starts with one of OPENINGS. */
static const foreign MARKUP[] = {
    {MARK("<graphml"), "This is GraphML. " GRAPH_LINE("read_graphml(\"G.graphml\")")},
    {MARK("<gexf"), "This is GEXF. " GRAPH_LINE("read_gexf(\"G.gexf\")")},
    {MARK("*vertices"), "This is a Pajek network. " GRAPH_LINE("read_pajek(\"G.net\")")},
    {MARK("graph ["), "This is GML. " GRAPH_LINE("read_gml(\"G.gml\")")},
    {MARK("\"multigraph\":"), "This is a graph in node-link JSON. " GRAPH_LINE("node_link_graph(data)")},
    {MARK("p edge "), "This is a graph in DIMACS's format. Keep its edges alone: sed -n 's/^e //p' G.col."},
    {MARK("row 0: ("), "This is PETSc's printout. " PETSC_LINE},
    {MARK("zzz = zeros("), "This is PETSc's script for MATLAB. " PETSC_LINE},
    {MARK("(indices="),
     "This is the printout of a sparse tensor. In Python: numpy.save(\"A.npy\", A.to_dense().numpy(force=True))."},
    {MARK("<table"), "This is HTML. In Python: pandas.read_html(\"A.html\", index_col=0)[0].to_csv(\"A.csv\")."},
    {MARK("<html"), "This is a web page. If a download gave it, fetch the file itself."}};

static const char *const OPENINGS[] = {"<",          "*",      "graph", "{\"directed\"", "Mat Object", "%Mat Object",
                                       "tensor(ind", "p edge", "c "};

static const foreign MEMBERS[] = {
    {MARK("data.pkl"),
     "This is a PyTorch file, which holds a pickle. In Python: numpy.save(\"A.npy\", A.numpy(force=True))."},
    {MARK("META-INF/manifest.xml"), "This is an OpenDocument file. Save it as .xlsx or CSV."},
    {MARK("xl/workbook.bin"), "This is an .xlsb workbook. Save it as .xlsx."},
    {MARK("word/document.xml"), "This is a Word document. Copy the table, and send that text."}};

void api_refuse_foreign_bytes(api_call *call, api_span bytes) {
    for (const foreign *f = BEGINNINGS; f < BEGINNINGS + API_COUNT(BEGINNINGS); f++)
        if (bytes.size >= f->mark.size && memcmp(bytes.data, f->mark.data, f->mark.size) == 0)
            api_fail(call, API_MEDIA_TYPE, "%s", f->advice);
}

void api_refuse_foreign_text(api_call *call, api_span text) {
    enum { GLANCE = 400 };
    api_span head = api_head(api_trim(text), GLANCE);
    bool may_be_foreign = false;
    for (size_t k = 0; k < API_COUNT(OPENINGS); k++)
        may_be_foreign = may_be_foreign || api_starts_with(head, OPENINGS[k]);
    for (const foreign *f = MARKUP; may_be_foreign && f < MARKUP + API_COUNT(MARKUP); f++)
        if (api_mentions(head, f->mark.data))
            api_fail(call, API_MEDIA_TYPE, "%s", f->advice);
}

void api_refuse_foreign_archive(const api_members *members) {
    for (size_t k = 0; k < members->count; k++)
        for (const foreign *f = MEMBERS; f < MEMBERS + API_COUNT(MEMBERS); f++)
            if (api_ends_with(members->items[k].name, f->mark.data))
                api_fail(members->call, API_MEDIA_TYPE, "%s", f->advice);
}
