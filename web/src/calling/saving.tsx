// Saves what someone chooses of a call to the client's record. Nothing is chosen for them.
import { useMemo } from "preact/hooks";
import { randomText } from "../shared/base64url";
import { Button, Checkbox, Form, TextArea } from "../shared/controls";
import { formatDayAndTime } from "../shared/dates";
import { Dialog } from "../shared/dialog";
import { hasStatus } from "../shared/http";
import { useAction } from "../shared/load";
import { Explained, Notice } from "../shared/states";
import { common } from "../shared/texts";
import { toggled } from "../shared/values";
import { saveConsultation } from "./api";
import { pictureTitle } from "./chat";
import type { Choice, Subject, Thread } from "./conversation";
import { nameOf } from "./people";
import type { Phone } from "./phone";
import { asJpeg } from "./pictures";
import { t } from "./texts";

/** An event holds 16 KiB of text, and a character takes up to four bytes. */
const longestNote = 4_000;
const nothing: Choice = { pictures: [], chat: false, note: "" };

interface Props {
  phone: Phone;
  thread: Thread;
}

export const titleOf = ({ client, subject, plannedFrom }: Subject) =>
  [client, subject, formatDayAndTime(plannedFrom)].filter(Boolean).join(" · ");

/** It is nothing for a call that was about no visit. */
export function SaveButton({ phone, thread }: Props) {
  const { id, about, choice, saved } = thread;
  if (!about) return null;
  return (
    <>
      {saved && <Notice tone="good">{t("savedToRecord")}</Notice>}
      <Button icon="document" onClick={() => phone.conversation.amend(id, { choice: nothing })}>
        {t("saveToRecord")}
      </Button>
      {choice && <Saving phone={phone} thread={thread} about={about} choice={choice} />}
    </>
  );
}

function Saving({ phone: { conversation, self }, thread, about, choice }: Props & { about: Subject; choice: Choice }) {
  const entries = conversation.of(thread.id);
  const pictures = entries.filter(({ picture }) => picture);
  const chat = entries.filter(({ text, state }) => text && state === "done");
  const choose = (part: Partial<Choice>) => conversation.amend(thread.id, { choice: { ...choice, ...part } });
  const close = () => conversation.amend(thread.id, { choice: undefined });
  const lines = choice.chat ? chat.map(({ author, text }) => `${nameOf(author ?? self)}: ${text}`) : [];
  const note = [choice.note.trim(), ...lines].filter(Boolean).join("\n");
  // The same again after a lost reply is saved once, and anything else is not taken for it.
  const id = useMemo(randomText, [note, choice.pictures]);

  const save = useAction(async () => {
    const chosen = pictures.filter((entry) => choice.pictures.includes(entry.id));
    if (note === "" && chosen.length === 0) throw new Explained(t("nothingChosen"));
    const jpegs = await Promise.all(chosen.map(({ picture = "" }) => asJpeg(picture)));
    const photos = jpegs.map((data, i) => ({ id: `${id}-${i}`, contentType: "image/jpeg", data }));
    const parts = note.match(new RegExp(`.{1,${longestNote}}`, "gsu")) ?? [""];
    for (const [i, part] of parts.entries()) {
      const consultation = { id: `${id}-${String(i).padStart(3, "0")}`, note: part, photos: i === 0 ? photos : [] };
      await saveConsultation(about.callId, consultation).catch((error) => {
        if (hasStatus(error, 413)) throw new Explained(t("tooMuch"));
        throw hasStatus(error, 403, 404, 409) ? new Explained(t("cannotSave")) : error;
      });
    }
    for (const entry of chosen) conversation.change(entry.id, { saved: true });
    conversation.amend(thread.id, { saved: true, choice: undefined });
  });
  return (
    <Dialog title={t("saveToRecord")} onClose={close}>
      <Form action={save} submit={common("save")} aside={<Button onClick={close}>{common("cancel")}</Button>}>
        <strong class="written">{titleOf(about)}</strong>
        <p>{t("saveHint")}</p>
        {pictures.map((entry, i) => (
          <div key={entry.id} class="choice-of-picture">
            <img src={entry.picture} alt="" />
            <Checkbox
              label={`${i + 1}. ${pictureTitle(entry)}${entry.saved ? ` (${t("savedAlready")})` : ""}`}
              checked={choice.pictures.includes(entry.id)}
              onValue={(on) => choose({ pictures: toggled(choice.pictures, entry.id, on) })}
            />
          </div>
        ))}
        {chat.length > 0 && (
          <Checkbox label={t("withChat")} checked={choice.chat} onValue={(chat) => choose({ chat })} />
        )}
        <TextArea label={t("additionalInfo")} value={choice.note} onValue={(note) => choose({ note })} />
      </Form>
    </Dialog>
  );
}
