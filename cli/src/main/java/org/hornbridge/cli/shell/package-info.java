/** The interactive shell, on JLine. */
@NullMarked
package org.hornbridge.cli.shell;

import org.jspecify.annotations.NullMarked;
