#include "server/pages/contract.h"

#include <jansson.h>
#include <yaml.h>

/* A scalar without quotes is a number or a truth value if JSON would read it as one. */
static json_t *convert_scalar(const yaml_node_t *node) {
    const char *text = (const char *)node->data.scalar.value;
    json_t *value = node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    return value ? value : json_string(text);
}

/* NOLINTNEXTLINE(misc-no-recursion): the document is our own, and shallow */
static json_t *convert(yaml_document_t *document, int index) {
    const yaml_node_t *node = yaml_document_get_node(document, index);
    if (node->type == YAML_SCALAR_NODE)
        return convert_scalar(node);
    if (node->type == YAML_SEQUENCE_NODE) {
        json_t *list = json_array();
        for (const yaml_node_item_t *item = node->data.sequence.items.start; item < node->data.sequence.items.top;
             item++)
            json_array_append_new(list, convert(document, *item));
        return list;
    }
    json_t *object = json_object();
    for (const yaml_node_pair_t *pair = node->data.mapping.pairs.start; pair < node->data.mapping.pairs.top; pair++)
        json_object_set_new(object, (const char *)yaml_document_get_node(document, pair->key)->data.scalar.value,
                            convert(document, pair->value));
    return object;
}

char *contract_as_json(api_span yaml) {
    yaml_parser_t parser;
    yaml_document_t document;
    char *text = NULL;
    if (!yaml_parser_initialize(&parser))
        return NULL;
    yaml_parser_set_input_string(&parser, (const unsigned char *)yaml.data, yaml.size);
    if (yaml_parser_load(&parser, &document)) {
        json_t *root = convert(&document, 1);
        text = json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(15));
        json_decref(root);
        yaml_document_delete(&document);
    }
    yaml_parser_delete(&parser);
    return text;
}
