#include "x86/serial.h"

#include "x86/instructions.h"

/* The PC16550D data sheet, "Registers". */
#define PORT 0x3f8
#define DATA (PORT + 0)
#define INTERRUPTS (PORT + 1)
#define FIFO_CONTROL (PORT + 2)
#define LINE_CONTROL (PORT + 3)
#define MODEM_CONTROL (PORT + 4)
#define LINE_STATUS (PORT + 5)

#define SET_DIVISOR 0x80 /* the first two registers become the divisor of 115,200 baud */
#define EIGHT_BITS 0x03
#define FIFO_ON 0x01
#define FIFO_SIZE 16
#define READY_AND_WIRED 0x0b /* DTR, RTS, and OUT2, which connects the interrupt line */
#define HAS_DATA 0x01
#define FIFO_IS_EMPTY 0x20
#define NO_PORT 0xff /* what a machine without one reads */

void serial_init(void)
{
    port_write(LINE_CONTROL, SET_DIVISOR);
    port_write(DATA, 1);
    port_write(INTERRUPTS, 0);
    port_write(LINE_CONTROL, EIGHT_BITS);
    port_write(FIFO_CONTROL, FIFO_ON);
    port_write(MODEM_CONTROL, READY_AND_WIRED);
    serial_listen(false);
}

void serial_write(const char *bytes, size_t size)
{
    while (size > 0) {
        while (!(port_read(LINE_STATUS) & FIFO_IS_EMPTY))
            cpu_pause();
        size_t piece = MIN(size, FIFO_SIZE);
        size -= piece;
        __asm__ volatile("rep outsb" : "+S"(bytes), "+c"(piece) : "d"(DATA) : "memory");
    }
}

int serial_read(void)
{
    uint8_t status = port_read(LINE_STATUS);
    return status != NO_PORT && (status & HAS_DATA) ? port_read(DATA) : -1;
}

void serial_listen(bool on)
{
    port_write(INTERRUPTS, on ? HAS_DATA : 0);
}
