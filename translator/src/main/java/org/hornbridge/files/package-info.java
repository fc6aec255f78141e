/**
 * Controls which files programs may access, detects text encodings, and writes files atomically.
 */
@NullMarked
package org.hornbridge.files;

import org.jspecify.annotations.NullMarked;
