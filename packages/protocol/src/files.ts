import * as z from "zod";

const ByteCount = z.coerce.number().int().nonnegative();

/**
 * The query of `PUT /files`. Without `size`, the body is the whole file, and sending the same `id` again replaces it.
 * With `size`, the body is the chunk at `offset`, and an `id` must always stand for the same content.
 */
export const Upload = z.object({
  id: z.string().regex(/^[\w-]{1,80}$/),
  name: z.string(),
  /** By default, a folder in the daemon's own state. */
  folder: z.string().optional(),
  /** The oldest uploads are removed until all of them fit in this. */
  poolBytes: z.coerce.number().positive(),
  size: ByteCount.optional(),
  offset: ByteCount.optional(),
});
export type Upload = z.infer<typeof Upload>;

/** `path` is set once the file is complete. `received` is the response to a chunk: the offset of the next one. */
export const UploadResult = z.object({ path: z.string().optional(), received: z.number().optional() });
export type UploadResult = z.infer<typeof UploadResult>;

/** The query of `GET /files`. Without `length`, the answer runs to the end of the file. */
export const Download = z.object({ path: z.string(), offset: ByteCount.default(0), length: ByteCount.optional() });

/** Sent as JSON in this header of a download, so that a reader of chunks can tell that the file has changed. */
export const FILE_VERSION_HEADER = "x-file-version";
export const FileVersion = z.object({ inode: z.string(), size: z.number(), modifiedAt: z.number() });
export type FileVersion = z.infer<typeof FileVersion>;

/** An uploaded file that goes with a message. */
export const Attachment = z.object({ path: z.string(), type: z.string() });
export type Attachment = z.infer<typeof Attachment>;

/** A file of the head's `skills.shared_dir`. Without `skill`, it is the instruction file. */
export const SharedFile = z.object({
  skill: z
    .string()
    .regex(/^\w[\w.-]*$/)
    .optional(),
  path: z
    .string()
    .refine(
      (path) => path.split("/").every((part) => /^(?!\.\.?$)[^\0\n]+$/.test(part)),
      "expected a path inside the skill",
    ),
  base64: z.string(),
  executable: z.boolean(),
});
export type SharedFile = z.infer<typeof SharedFile>;

export const FileInfo = z.object({ path: z.string(), size: z.number(), isInProject: z.boolean() });
export type FileInfo = z.infer<typeof FileInfo>;
