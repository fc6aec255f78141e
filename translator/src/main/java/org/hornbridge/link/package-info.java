/** Joins a program with the stored rule sets that it names. It works on programs alone. */
@NullMarked
package org.hornbridge.link;

import org.jspecify.annotations.NullMarked;
