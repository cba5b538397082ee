/* Rust's standard library takes its random numbers from bcryptprimitives.dll, which Debian's Wine lacks.
 * This stands in for it under Wine. Windows 10 and later have the real one. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}
