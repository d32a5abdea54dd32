/* Programs written for glibc include this. Every feature is always on. */
#pragma once
