/*
 * Finds the variable that holds an object, or that points the way to it.
 *
 * A variable that holds the object wins. Next comes a static pointer, and then the local pointer
 * of the outermost frame: those last longest, and so mean most to the reader.
 *
 * A pointer may be wild. So it is only compared, unless it is the start of a live block of
 * memory, and only then is it taken for an array.
 */
#include "c/names.h"

#include "c/names_path.h"

/* These bound the cost in a program with large tables of pointers. */
#define POINTERS_PER_ARRAY 128
#define POINTERS_PER_SEARCH 512

/* From program.ld. The table is empty until the second link. */
extern const struct names_table __names_start;
extern const char __names_end[], __library_start[], __library_end[];

struct search {
    uintptr_t object;
    bool follows_pointers;
    int pointers_left;
    struct path path; /* of the latest success */
};

/* What a frame pointer points to. */
struct frame {
    const struct frame *caller;
    uintptr_t return_address;
};

static bool find(struct search *search, const struct shape *shape, uintptr_t start, uint32_t size);

static const struct names_table *table(void)
{
    static const struct names_table empty;
    return (uintptr_t)&__names_start < (uintptr_t)__names_end ? &__names_start : &empty;
}

static bool find_in_member(struct search *search, const struct member *member, uintptr_t start,
                           uint32_t size)
{
    if (member->offset >= size)
        return false;
    size -= member->offset;
    if (member->size && member->size < size)
        size = member->size;
    if (!find(search, member->shape, start + member->offset, size))
        return false;
    __path_add_name(&search->path, member->name);
    return true;
}

/* The last member that starts at or before `offset`, or else the first. */
static const struct member *member_at(const struct shape *record, uint32_t offset)
{
    const struct member *first = record->members;
    for (uint32_t count = record->member_count; count > 1; count -= count / 2)
        if (first[count / 2].offset <= offset)
            first += count / 2;
    return first;
}

/* These two search `size` bytes of elements, which `array` describes. */
static bool find_element(struct search *search, const struct shape *array, uintptr_t start,
                         uint32_t size)
{
    uint32_t index = (search->object - start) / array->size;
    if (!array->objects || index >= size / array->size ||
        !find(search, array->objects, start + index * array->size, array->size))
        return false;
    __path_add_index(&search->path, index);
    return true;
}

static bool find_through_elements(struct search *search, const struct shape *array, uintptr_t start,
                                  uint32_t size)
{
    uint32_t count = array->pointers ? size / array->size : 0;
    for (uint32_t i = 0; i < count && i < POINTERS_PER_ARRAY && search->pointers_left > 0; i++) {
        if (find(search, array->pointers, start + i * array->size, array->size)) {
            __path_add_index(&search->path, i);
            return true;
        }
    }
    return false;
}

/* A block that the type does not divide is one value with something else behind it. */
static bool holds_array(const struct shape *pointer, uint32_t block_size)
{
    return pointer->kind != SHAPE_POINTER_TO_OPEN_RECORD && block_size > pointer->size &&
           block_size % pointer->size == 0;
}

static bool find_in_target(struct search *search, const struct shape *pointer, uintptr_t target)
{
    uint32_t readable = __block_size((const void *)target);
    uint32_t size = readable > pointer->size ? readable : pointer->size;
    bool is_array = holds_array(pointer, readable);

    if (is_array || pointer->kind == SHAPE_POINTER_TO_INDEXED) {
        size = is_array ? size : pointer->size;
        return find_element(search, pointer, target, size) ||
               (readable >= size && find_through_elements(search, pointer, target, size));
    }
    if (!find(search, pointer->objects, target, size) &&
        !find(search, pointer->pointers, target, readable))
        return false;
    __path_add_arrow(&search->path);
    return true;
}

static bool find_through_pointer(struct search *search, const struct shape *pointer,
                                 uintptr_t target)
{
    if (search->pointers_left-- <= 0 || !target)
        return false;
    if (!pointer->pointers && search->object < target)
        return false;
    if (!find_in_target(search, pointer, target))
        return false;
    if (!search->path.base)
        search->path.base = target;
    return true;
}

/* Searches the `size` bytes at `start`. If `shape` has pointers, those bytes must be readable. */
static bool find(struct search *search, const struct shape *shape, uintptr_t start, uint32_t size)
{
    if (!shape)
        return false;
    switch (shape->kind) {
    case SHAPE_OBJECT:
        if (start == search->object)
            __path_clear(&search->path);
        return start == search->object;
    case SHAPE_RECORD_OF_OBJECTS:
        return search->object - start < size &&
               find_in_member(search, member_at(shape, search->object - start), start, size);
    case SHAPE_RECORD_OF_POINTERS:
        for (uint32_t i = 0; i < shape->member_count; i++)
            if (find_in_member(search, &shape->members[i], start, size))
                return true;
        return false;
    case SHAPE_ARRAY_OF_OBJECTS:
        return find_element(search, shape, start, size);
    case SHAPE_ARRAY_OF_POINTERS:
        return find_through_elements(search, shape, start, size);
    default:
        return size >= sizeof(uintptr_t) &&
               find_through_pointer(search, shape, *(const uintptr_t *)start);
    }
}

/* Searches a whole variable, and completes the path with its name. */
static bool find_in_variable(struct search *search, const struct word *name,
                             const struct shape *shape, uintptr_t start, uint32_t size)
{
    if (!find(search, shape, start, size))
        return false;
    __path_add_name(&search->path, name);
    if (!search->path.base)
        search->path.base = start;
    return true;
}

static bool find_in_static(struct search *search, const struct member *variable)
{
    return find_in_variable(search, variable->name, variable->shape, variable->offset,
                            variable->size);
}

static bool find_in_statics(struct search *search)
{
    const struct shape *objects = table()->objects, *pointers = table()->pointers;

    if (objects && find_in_static(search, member_at(objects, search->object)))
        return true;
    search->pointers_left = POINTERS_PER_SEARCH;
    for (uint32_t i = 0; pointers && i < pointers->member_count; i++)
        if (find_in_static(search, &pointers->members[i]))
            return true;
    return false;
}

static const struct function *function_at(uintptr_t address)
{
    const struct names_table *names = table();
    const struct function *first = names->functions;
    for (uint32_t count = names->function_count; count > 1; count -= count / 2)
        if (first[count / 2].start <= address)
            first += count / 2;
    return names->function_count && address - first->start < first->size ? first : NULL;
}

enum match {
    MATCH_NONE,
    MATCH_POINTER,
    MATCH_HOLDER,
};

/* `callee` is the frame below that of the local's function. */
static enum match find_in_local(struct search *search, const struct local *local,
                                const struct frame *callee, uintptr_t stack_top)
{
    uintptr_t frame = (uintptr_t)callee->caller;
    uintptr_t start = frame + local->offset;
    uint64_t size = local->size;

    if (local->last_index_offset) {
        uintptr_t last_index = frame + local->last_index_offset;
        if (start < (uintptr_t)callee || last_index < (uintptr_t)callee)
            return MATCH_NONE;
        size *= *(const uint32_t *)last_index + 1;
        start = *(const uintptr_t *)start;
    }
    if (start < (uintptr_t)callee || start + size > stack_top)
        return MATCH_NONE;

    if (search->object - start < size &&
        find_in_variable(search, local->name, local->objects, start, size))
        return MATCH_HOLDER;
    if (search->follows_pointers &&
        find_in_variable(search, local->name, local->pointers, start, size))
        return MATCH_POINTER;
    return MATCH_NONE;
}

/* Goes from the last local to the first, as each match replaces the one before. */
static enum match find_in_frame(struct search *search, const struct function *function,
                                const struct frame *callee, uintptr_t stack_top)
{
    uintptr_t call = callee->return_address - 1;
    enum match best = MATCH_NONE;

    search->pointers_left = POINTERS_PER_SEARCH;
    for (uint32_t i = function->local_count; i-- > 0 && best != MATCH_HOLDER;) {
        const struct local *local = &function->locals[i];
        if (local->code_start <= call && call < local->code_end) {
            enum match match = find_in_local(search, local, callee, stack_top);
            best = match == MATCH_NONE ? best : match;
        }
    }
    return best;
}

static bool find_on_stack(struct search *search, const struct frame *frame, uintptr_t stack_top)
{
    bool found = false;

    for (; frame < frame->caller && (uintptr_t)frame->caller <= stack_top - sizeof *frame;
         frame = frame->caller) {
        const char *call = (const char *)frame->return_address - 1;
        if (__library_start <= call && call < __library_end)
            continue;
        /* Above a function without a frame pointer, what looks like a frame may be anything. */
        const struct function *function = function_at((uintptr_t)call);
        if (!function || !function->has_frame_pointer)
            break;
        enum match match = find_in_frame(search, function, frame, stack_top);
        if (match == MATCH_HOLDER)
            return true;
        found |= match == MATCH_POINTER;
    }
    return found;
}

void __name_object(const void *object, const char *kind, char name[TS_NAME_SIZE])
{
    const struct frame *frame = __builtin_frame_address(0);
    uintptr_t stack_top = __stack_top();
    struct search search; /* not cleared, which would take longer than many a search */
    search.object = (uintptr_t)object;
    search.pointers_left = POINTERS_PER_SEARCH;
    search.follows_pointers = false;

    bool is_local = (uintptr_t)frame < search.object && search.object < stack_top;
    bool is_held = is_local && find_on_stack(&search, frame, stack_top);
    search.follows_pointers = true;
    if (is_held || find_in_statics(&search) || find_on_stack(&search, frame, stack_top))
        __path_finish(&search.path, name);
    else
        __path_invent(kind, name);
}

void __name_function(const void *function, char name[TS_NAME_SIZE])
{
    const struct function *found = function_at((uintptr_t)function);
    const char *letters = found ? found->name->letters : "thread";
    size_t length = found ? found->name->length : sizeof "thread" - 1;

    name[length] = '\0';
    while (length--)
        name[length] = letters[length];
}
