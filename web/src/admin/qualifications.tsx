import { useState } from "preact/hooks";
import { api } from "../shared/api";
import { Button, TextArea } from "../shared/controls";
import { fullName } from "../shared/profile";
import { Badge } from "../shared/states";
import { dialog, Editor } from "./dialogs";
import { accountAddress, type Subject } from "./objects";
import { Section } from "./section";
import { t } from "./texts/page";
import { t as words } from "./texts/person";

export function Qualifications(subject: Subject) {
  return (
    <Section title={words("qualifications")}>
      <p class="hint">{words("qualificationsAbout")}</p>
      {subject.qualifications.length > 0 && (
        <ul class="row written">
          {subject.qualifications.map(({ id, name }) => (
            <li key={id}>
              <Badge tone="info">{name}</Badge>
            </li>
          ))}
        </ul>
      )}
      <div class="actions">
        <Button onClick={() => dialog.set(<QualificationsEditor {...subject} />)}>{words("editQualifications")}</Button>
      </div>
    </Section>
  );
}

function QualificationsEditor({ account, qualifications: known, changed }: Subject) {
  const [text, setText] = useState(known.map(({ name }) => name).join("\n"));
  const save = () => {
    const names = [...new Set(text.split("\n").map((line) => line.trim()))].filter(Boolean);
    // One that stays keeps its id, by which other programs may know it.
    const qualifications = names.map((name) => known.find((each) => each.name === name) ?? { id: name, name });
    const change = names.length > 0 ? { qualifications } : { clear: ["qualifications"] };
    return api.patch(`${accountAddress(account.id)}/profile`, change).then(changed);
  };
  return (
    <Editor title={fullName(account)} save={save}>
      <TextArea label={words("qualifications")} hint={t("oneALine")} rows={5} value={text} onValue={setText} />
    </Editor>
  );
}
