/** Says which files programs may reach, and reads the text that people save. */
@NullMarked
package org.hornbridge.files;

import org.jspecify.annotations.NullMarked;
