package org.hornbridge.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * Where programs may read and write files.
 *
 * @param sandboxed whether paths and links are confined to the folders. That is not needed when the
 *     user owns the files.
 * @param console where a program's printed output goes, or null to return it as a result set
 */
public record FileAccess(
    @Nullable Path input, @Nullable Path output, boolean sandboxed, @Nullable Writer console) {
  /** Access confined to one folder, given by its real path, or no access at all if it is null. */
  public static FileAccess sandboxed(@Nullable Path folder) {
    return new FileAccess(folder, folder, true, null);
  }

  /** The file to read, or null if there is none. */
  public @Nullable Path findInput(String name) {
    Path file = input == null ? null : resolve(input, input, name);
    return file != null && Files.exists(file) && !Files.isDirectory(file) ? file : null;
  }

  /** The file to read, which must be there. */
  public Path requireInput(String name) {
    Path file = findInput(name);
    if (file == null) {
      throw input == null
          ? noAccess(name)
          : new DatalogException(
              ErrorKind.NO_FILE, "there is no file " + name + " in " + displayPath(input));
    }
    return file;
  }

  /**
   * A file that another includes: beside that one, or else in one of the folders, or else in the
   * input folder.
   */
  public Path resolveInclude(String name, @Nullable Path includer, List<Path> folders) {
    if (input == null) {
      return requireInput(name);
    }
    Path root = input;
    return Stream.concat(
            Stream.ofNullable(includer)
                .map(file -> requireNonNull(file.toAbsolutePath().getParent())),
            folders.stream())
        .map(folder -> resolve(root, folder, name))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElseGet(() -> requireInput(name));
  }

  /** The file to write, or null if files are not written. */
  public @Nullable Path findOutput(String name) {
    return output == null ? null : resolve(output, output, name);
  }

  /**
   * A path for a message. In a sandbox it is relative, so that it does not reveal the folder's
   * location.
   */
  public String displayPath(Path path) {
    return !sandboxed || input == null
        ? path.normalize().toString()
        : path.equals(input)
            ? "the folder of the files setting"
            : input.relativize(path).toString();
  }

  private Path resolve(Path folder, Path base, String name) {
    try {
      Path path = base.resolve(name);
      if (!sandboxed) {
        return path;
      }
      path = path.normalize();
      Path existing = path;
      while (existing != null && !Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
        existing = existing.getParent();
      }
      if (path.startsWith(folder) && existing != null && existing.toRealPath().startsWith(folder)) {
        return path;
      }
    } catch (IOException | InvalidPathException e) {
      // A broken link or a name that is no path is refused like any other.
    }
    throw new DatalogException(
        ErrorKind.FILE_ACCESS,
        name + " is not inside the folder of the files setting",
        "Programs can reach only that folder, and links may not lead out of it.");
  }

  private static DatalogException noAccess(String name) {
    return new DatalogException(
        ErrorKind.FILE_ACCESS,
        "this connection has no file access, so " + name + " cannot be read",
        "Name a folder with the files setting.");
  }
}
