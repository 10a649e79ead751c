/* The files that the assembler copies into the binary. Each is X(symbol, file, path, type). */
#ifndef SERVER_FILES_H
#define SERVER_FILES_H

/* clang-format off */
#define PAGE(X, name, path) X(name##_html, "server/web/" #name ".html", path, "text/html; charset=utf-8")
#define ASSET(X, name, suffix, type) \
    X(name##_##suffix, "server/web/" #name "." #suffix, "/assets/" #name "." #suffix, type)
#define STYLE(X, name) ASSET(X, name, css, "text/css; charset=utf-8")
#define SCRIPT(X, name) ASSET(X, name, js, "text/javascript; charset=utf-8")

#define FILES(X) \
    X(contract, "openapi.yaml", "/openapi.yaml", "application/yaml") \
    PAGE(X, index, "/") \
    PAGE(X, docs, "/docs") \
    ASSET(X, icon, svg, "image/svg+xml") \
    STYLE(X, mathematics) \
    STYLE(X, page) \
    STYLE(X, reference) \
    STYLE(X, results) \
    STYLE(X, workbench) \
    SCRIPT(X, answers) \
    SCRIPT(X, circle) \
    SCRIPT(X, client) \
    SCRIPT(X, comparison) \
    SCRIPT(X, convergence) \
    SCRIPT(X, counts) \
    SCRIPT(X, dom) \
    SCRIPT(X, drop) \
    SCRIPT(X, editor) \
    SCRIPT(X, exact) \
    SCRIPT(X, examples) \
    SCRIPT(X, gallery) \
    SCRIPT(X, masses) \
    SCRIPT(X, mathml) \
    SCRIPT(X, matrices) \
    SCRIPT(X, mesh) \
    SCRIPT(X, motion) \
    SCRIPT(X, numbering) \
    SCRIPT(X, numbers) \
    SCRIPT(X, options) \
    SCRIPT(X, plane) \
    SCRIPT(X, player) \
    SCRIPT(X, plot) \
    SCRIPT(X, polynomial) \
    SCRIPT(X, reduction) \
    SCRIPT(X, reference) \
    SCRIPT(X, results) \
    SCRIPT(X, roles) \
    SCRIPT(X, schema) \
    SCRIPT(X, shape) \
    SCRIPT(X, share) \
    SCRIPT(X, sharing) \
    SCRIPT(X, stages) \
    SCRIPT(X, status) \
    SCRIPT(X, vectors) \
    SCRIPT(X, workbench)
/* clang-format on */

#endif
