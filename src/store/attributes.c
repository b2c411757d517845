#include "store/attributes.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

void fw_attributes_add_copy(Attributes *attributes, const Attribute *attribute)
{
    Attribute copy = {.name = strdup(attribute->name), .count = attribute->count};
    if (attribute->text != NULL) {
        copy.text = strdup(attribute->text);
    } else {
        copy.numbers = calloc(copy.count + 1, sizeof(double));
    }
    if (copy.name == NULL || (copy.text == NULL && copy.numbers == NULL) ||
        !ARRAY_RESERVE(attributes->items, attributes->capacity, attributes->count + 1)) {
        free(copy.name);
        free(copy.text);
        free(copy.numbers);
        attributes->failed = true;
        return;
    }
    if (copy.numbers != NULL && copy.count > 0) {
        memcpy(copy.numbers, attribute->numbers, copy.count * sizeof(double));
    }
    attributes->items[attributes->count++] = copy;
}

void fw_attributes_add_all(Attributes *attributes, const Attributes *others)
{
    for (size_t i = 0; i < others->count; i++) {
        fw_attributes_add_copy(attributes, &others->items[i]);
    }
    attributes->failed = attributes->failed || others->failed;
}

void fw_attributes_add_text(Attributes *attributes, const char *name, const char *text)
{
    if (text == NULL) {
        attributes->failed = true;
        return;
    }
    fw_attributes_add_copy(attributes, &(Attribute){.name = (char *)name, .text = (char *)text});
}

void fw_attributes_add_numbers(Attributes *attributes, const char *name, const double *numbers,
                               size_t count)
{
    const Attribute borrowed = {.name = (char *)name, .numbers = (double *)numbers, .count = count};
    fw_attributes_add_copy(attributes, &borrowed);
}

void fw_attributes_free(Attributes *attributes)
{
    for (size_t i = 0; i < attributes->count; i++) {
        free(attributes->items[i].name);
        free(attributes->items[i].text);
        free(attributes->items[i].numbers);
    }
    free(attributes->items);
    *attributes = (Attributes){0};
}

static const Attribute *find(const Attributes *attributes, const char *name)
{
    for (size_t i = 0; i < attributes->count; i++) {
        if (strcmp(attributes->items[i].name, name) == 0) {
            return &attributes->items[i];
        }
    }
    return NULL;
}

const char *fw_attributes_text(const Attributes *attributes, const char *name)
{
    const Attribute *found = find(attributes, name);
    return found != NULL && found->text != NULL ? found->text : "";
}

double fw_attributes_number(const Attributes *attributes, const char *name, double otherwise)
{
    const Attribute *found = find(attributes, name);
    const bool single = found != NULL && found->numbers != NULL && found->count == 1;
    return single ? found->numbers[0] : otherwise;
}
