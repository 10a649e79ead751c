/* XML by Expat, with no document type and so no entities of its own, and within bounds of memory. */
#ifndef API_XML_H
#define API_XML_H

#include "api/call.h"

/* Names come without their prefixes. Any function may be NULL, and each may refuse the request. */
typedef struct {
    void *user;
    void (*open)(void *user, const char *name, const char **attributes);
    void (*text)(void *user, api_span text);
    void (*close)(void *user, const char *name);
} api_xml_reader;

void api_read_xml(api_call *call, api_span document, const api_xml_reader *reader);

/* Or an empty string. */
const char *api_xml_attribute(const char **attributes, const char *name);

#endif
