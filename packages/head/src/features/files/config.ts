import * as z from "zod";
import * as values from "../../config/values.ts";

export const FilesConfig = z.object({
  file_forward: z.object({
    enabled: values.flag.default(false),
    download_dir: values.localPath.optional(),
    default_max_size: values.bytes.default(5 * 2 ** 20),
    default_auto: values.flag.default(false),
    rules: z.array(z.object({ pattern: values.text, max_size: values.bytes.optional(), auto: values.flag.optional() })),
  }),
});

declare module "../../config/config.ts" {
  interface Config extends Readonly<z.output<typeof FilesConfig>> {}
}
