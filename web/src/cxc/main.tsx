// The Care Expert Center: an expert takes carers' calls.
import { startCallPage } from "../calling/page";
import { Home } from "./home";
import { Talking } from "./talking";
import { t } from "./texts";
import "./cxc.css";

void startCallPage({
  application: "cxc",
  name: () => "Care Expert Center",
  about: () => t("about"),
  title: () => t("title"),
  facing: "user",
  roaming: false,
  Home,
  Talking,
});
