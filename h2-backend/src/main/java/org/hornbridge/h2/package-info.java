/**
 * The H2 backend, embedded or over a network. This is the only package that may touch H2, and it
 * uses H2's engine classes where JDBC cannot give exact types or one snapshot of several tables.
 */
@NullMarked
package org.hornbridge.h2;

import org.jspecify.annotations.NullMarked;
