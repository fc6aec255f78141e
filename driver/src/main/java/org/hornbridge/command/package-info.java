/**
 * Routes each statement, and runs those that are not SQL: programs, their writes, and rule sets.
 */
@NullMarked
package org.hornbridge.command;

import org.jspecify.annotations.NullMarked;
