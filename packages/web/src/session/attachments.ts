import { useEffect, useEffectEvent, useState } from "react";
import { callApi, messageOf, newId } from "../data/api.ts";
import { usePage } from "../data/hooks.ts";

interface Attachment extends Pick<File, "name" | "type" | "size"> {
  readonly id: string;
  /** It is set when the upload has finished. */
  readonly ref?: string;
}

interface Attachments {
  readonly all: readonly Attachment[];
  /** Files are being dragged over the page. */
  readonly isDragging: boolean;
  add(files: FileList | null): void;
  remove(files: readonly Pick<Attachment, "id">[]): void;
}

/** The files for the next message. Each is uploaded as soon as it is picked, pasted or dropped anywhere on the page. */
export function useAttachments(): Attachments {
  const { showError } = usePage();
  const [all, setAll] = useState<Attachment[]>([]);
  const [isDragging, setDragging] = useState(false);
  const remove: Attachments["remove"] = (files) =>
    setAll((current) => current.filter((each) => !files.some(({ id }) => id === each.id)));
  const add: Attachments["add"] = (files) => {
    for (const file of files ?? []) {
      const added = { id: newId(), name: file.name, type: file.type, size: file.size };
      setAll((current) => [...current, added]);
      callApi<{ ref: string }>("/api/uploads", { query: { name: file.name }, body: file }).then(
        ({ ref }) => setAll((current) => current.map((each) => (each === added ? { ...added, ref } : each))),
        (error: unknown) => {
          remove([added]);
          showError(`${file.name} could not be attached. ${messageOf(error)}`);
        },
      );
    }
  };
  const onDrag = useEffectEvent((event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setDragging(event.type === "dragover");
    if (event.type === "drop") add(event.dataTransfer.files);
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, onDrag, { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
  return { all, isDragging, add, remove };
}
