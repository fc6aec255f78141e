/**
 * Links a program with the stored rule sets that it names. It depends only on the program model.
 */
@NullMarked
package org.hornbridge.link;

import org.jspecify.annotations.NullMarked;
