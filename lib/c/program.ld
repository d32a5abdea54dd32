/*
 * Links a program as two page-aligned segments. The kernel maps the pages of the first, which is
 * read-only, straight from the module, and copies the second.
 *
 * The library is told from the program by being in an archive, as libgcc is.
 */
OUTPUT_FORMAT("elf32-i386")
ENTRY(_start)
EXTERN(_start)

PHDRS
{
    text PT_LOAD FLAGS(5); /* read, execute */
    data PT_LOAD FLAGS(6); /* read, write */
    tls PT_TLS FLAGS(4);
}

SECTIONS
{
    . = 0x40000000; /* USER_START */

    .text : ALIGN(4096) {
        __library_start = .;
        *.a:*(.text .text.*)
        __library_end = .;
        *(.text .text.*)
    } :text

    .rodata : { *(.rodata .rodata.*) }

    .init_array : ALIGN(4) {
        __constructors_start = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) SORT_BY_INIT_PRIORITY(.ctors.*)))
        KEEP(*(.init_array .ctors))
        __constructors_end = .;
    }

    .fini_array : ALIGN(4) {
        __destructors_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) SORT_BY_INIT_PRIORITY(.dtors.*)))
        KEEP(*(.fini_array .dtors))
        __destructors_end = .;
    }

    /* The pattern for each thread's own variables; see storage.c. */
    .tdata : { *(.tdata .tdata.*) } :text :tls
    .tbss : { *(.tbss .tbss.* .tcommon) } :text :tls
    __tls_image = ADDR(.tdata);
    __tls_image_size = SIZEOF(.tdata);
    __tls_size = ADDR(.tbss) + SIZEOF(.tbss) - ADDR(.tdata);
    __tls_alignment = MAX(ALIGNOF(.tdata), ALIGNOF(.tbss));

    /* A second link fills this in. It is last and the data's address is fixed, so nothing moves. */
    .turnstile.names : ALIGN(16) {
        __names_start = .;
        KEEP(*(.turnstile.names))
        __names_end = .;
    } :text

    ASSERT(. <= 0x41000000, "the program has more than 16 MiB of code and constants")
    . = 0x41000000;

    .data : ALIGN(4096) {
        __data_start = .;
        __locks_start = .;
        *(.locks.*)
        __locks_end = .;
        *(.data .data.* .got .got.plt)
    } :data

    .bss : {
        *.a:*(.bss .bss.*)
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        __data_end = .;
    }

    /DISCARD/ : { *(.note .note.* .comment .eh_frame .eh_frame_hdr) }
}
