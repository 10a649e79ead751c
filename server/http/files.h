/* The files that the assembler copies into the binary. Each is X(symbol, file, path, type). The folders of
 * server/web are served as one, so a script imports any other as "./NAME.js". */
#ifndef SERVER_HTTP_FILES_H
#define SERVER_HTTP_FILES_H

/* clang-format off */
#define PAGE(X, folder, name, path) X(name##_html, "server/web/" #folder "/" #name ".html", path, "text/html; charset=utf-8")
#define ASSET(X, folder, name, suffix, type) \
    X(name##_##suffix, "server/web/" #folder "/" #name "." #suffix, "/assets/" #name "." #suffix, type)
#define STYLE(X, folder, name) ASSET(X, folder, name, css, "text/css; charset=utf-8")
#define SCRIPT(X, folder, name) ASSET(X, folder, name, js, "text/javascript; charset=utf-8")

#define FILES(X) \
    X(contract, "openapi.yaml", "/openapi.yaml", "application/yaml") \
    PAGE(X, workbench, index, "/") \
    PAGE(X, reference, docs, "/docs") \
    ASSET(X, common, icon, svg, "image/svg+xml") \
    SCRIPT(X, common, client) \
    SCRIPT(X, common, dom) \
    SCRIPT(X, common, numbering) \
    SCRIPT(X, common, numbers) \
    STYLE(X, common, controls) \
    STYLE(X, common, page) \
    SCRIPT(X, common, schema) \
    SCRIPT(X, common, share) \
    STYLE(X, reference, reference) \
    SCRIPT(X, reference, reference) \
    SCRIPT(X, reference, search) \
    SCRIPT(X, reference, trial) \
    SCRIPT(X, workbench, answers) \
    SCRIPT(X, workbench, comparison) \
    SCRIPT(X, workbench, job) \
    SCRIPT(X, workbench, sharing) \
    SCRIPT(X, workbench, status) \
    STYLE(X, workbench, workbench) \
    SCRIPT(X, workbench, workbench) \
    SCRIPT(X, form, drop) \
    SCRIPT(X, form, editor) \
    SCRIPT(X, form, examples) \
    SCRIPT(X, form, gallery) \
    SCRIPT(X, form, matrices) \
    SCRIPT(X, form, mesh) \
    SCRIPT(X, form, options) \
    SCRIPT(X, form, roles) \
    SCRIPT(X, panels, counts) \
    SCRIPT(X, panels, exact) \
    SCRIPT(X, panels, masses) \
    STYLE(X, panels, mathematics) \
    SCRIPT(X, panels, mathml) \
    SCRIPT(X, panels, polynomial) \
    SCRIPT(X, panels, reduction) \
    STYLE(X, panels, results) \
    SCRIPT(X, panels, results) \
    SCRIPT(X, panels, vectors) \
    SCRIPT(X, figures, circle) \
    SCRIPT(X, figures, convergence) \
    SCRIPT(X, figures, motion) \
    SCRIPT(X, figures, plane) \
    SCRIPT(X, figures, player) \
    SCRIPT(X, figures, plot) \
    SCRIPT(X, figures, shape) \
    SCRIPT(X, figures, stages)
/* clang-format on */

#endif
