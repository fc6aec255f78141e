/**
 * Says which files programs may reach, and reads the text that people save.
 *
 * <p>Of ours, it may use diagnostic.
 */
@NullMarked
package org.hornbridge.files;

import org.jspecify.annotations.NullMarked;
