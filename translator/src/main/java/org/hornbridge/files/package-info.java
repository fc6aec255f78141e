/** Reads the text files that people save. It depends on nothing else of ours. */
@NullMarked
package org.hornbridge.files;

import org.jspecify.annotations.NullMarked;
