#include "api/formats/binary/xml.h"

#include <expat.h>

/* Expat scans an unfinished tag again with each piece, so the longest tag bounds that cost. A workbook's parts need a
 * small share of the memory; only a document made of endless names or nesting uses it up. */
enum { PIECE = 1 << 16, LONGEST_TAG = 1 << 20, LEAST_MEMORY = 1 << 16, MOST_MEMORY = 1 << 24 };

/* Expat's allocator takes no argument, so this is the thread's. What is freed is not given back. */
static _Thread_local size_t allowance;

static void *reallocate(void *memory, size_t size) {
    if (size > allowance)
        return NULL;
    allowance -= size;
    return realloc(memory, size);
}

static void *allocate(size_t size) {
    return reallocate(NULL, size);
}

typedef struct {
    api_call *call;
    const api_xml_reader *reader;
    XML_Parser parser;
    bool refused;
    size_t silent_bytes;
    /* The event at hand. */
    enum { OPEN, TEXT, CLOSE, DOCUMENT_TYPE } kind;
    const char *name, **attributes;
    api_span text;
} parse;

static const char *local_name(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *api_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

static void deliver(api_call *call, void *argument) {
    const parse *p = argument;
    const api_xml_reader *r = p->reader;
    if (p->kind == DOCUMENT_TYPE)
        api_fail(call, API_MALFORMED, "The workbook declares a document type, which could define entities.");
    if (p->kind == OPEN && r->open)
        r->open(r->user, local_name(p->name), p->attributes);
    if (p->kind == TEXT && r->text)
        r->text(r->user, p->text);
    if (p->kind == CLOSE && r->close)
        r->close(r->user, local_name(p->name));
}

/* A refusal must not jump over Expat's frames. */
static void handle(parse *p, int kind) {
    p->kind = kind;
    p->silent_bytes = 0;
    if (p->refused || api_try(p->call, deliver, p))
        return;
    p->refused = true;
    XML_StopParser(p->parser, XML_FALSE);
}

static void on_open(void *user, const char *name, const char **attributes) {
    parse *p = user;
    p->name = name;
    p->attributes = attributes;
    handle(p, OPEN);
}

static void on_text(void *user, const char *text, int size) {
    parse *p = user;
    p->text = (api_span){text, (size_t)size};
    handle(p, TEXT);
}

static void on_close(void *user, const char *name) {
    parse *p = user;
    p->name = name;
    handle(p, CLOSE);
}

static void on_document_type(void *user, const char *name, const char *system, const char *public, int has_subset) {
    (void)name, (void)system, (void)public, (void)has_subset;
    handle(user, DOCUMENT_TYPE);
}

static void free_parser(void *memory) {
    XML_ParserFree(((parse *)memory)->parser);
}

void api_read_xml(api_call *call, api_span document, const api_xml_reader *reader) {
    static const XML_Memory_Handling_Suite MEMORY = {allocate, reallocate, free};
    allowance = API_MIN(LEAST_MEMORY + 16 * document.size, MOST_MEMORY);
    void *charge = api_charge(call, allowance);
    parse *p = API_NEW(call, parse, 1);
    *p = (parse){.call = call, .reader = reader, .parser = XML_ParserCreate_MM(NULL, &MEMORY, NULL)};
    if (!p->parser)
        api_fail(call, API_MEMORY_LIMIT, "The machine has no memory left to read this workbook.");
    eig_arena_on_free(p, free_parser);
    XML_SetUserData(p->parser, p);
    XML_SetElementHandler(p->parser, on_open, on_close);
    XML_SetCharacterDataHandler(p->parser, on_text);
    XML_SetStartDoctypeDeclHandler(p->parser, on_document_type);
    do {
        api_span piece = api_head(document, PIECE);
        document = api_after(document, PIECE);
        p->silent_bytes += piece.size;
        enum XML_Status status = XML_Parse(p->parser, piece.data, (int)piece.size, document.size == 0);
        if (p->refused)
            api_raise(call, &call->problem);
        if (status != XML_STATUS_OK || p->silent_bytes > LONGEST_TAG)
            api_fail(call, API_MALFORMED, "The workbook's XML cannot be read: %s.",
                     status == XML_STATUS_OK ? "a tag does not end" : XML_ErrorString(XML_GetErrorCode(p->parser)));
        api_tick(call, 4 * piece.size);
    } while (document.size > 0);
    eig_arena_free(call->arena, p);
    eig_arena_free(call->arena, charge);
}
